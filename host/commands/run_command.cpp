#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "fieldsweep/command.hpp"
#include "host/commands/command.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep {
namespace {

/// The one of `known` that has this name. `kind` is for the message if there is none.
template <class Named>
const Named& find_named(const std::vector<Named>& known, const std::string& name, std::string_view kind) {
    std::vector<std::string> names;
    for (const Named& each : known) {
        if (each.name == name) return each;
        names.push_back(each.name);
    }
    throw InputError(fmt::format("unknown {} {}; {}", kind, io::excerpt(name),
                                 names.empty() ? "this command has none" : "use " + io::list_words(names)));
}

std::vector<io::TableFormat> formats_of(const commands::Command& command) {
    std::vector<io::TableFormat> formats;
    formats.reserve(command.extensions.size());
    for (const std::string& extension : command.extensions) formats.push_back({extension});
    if (!formats.empty()) return formats;
    formats = io::standard_formats();
    formats.insert(formats.end(), command.formats.begin(), command.formats.end());
    return formats;
}

/// The command that `request` names, once its options are found to be that command's.
const commands::Command& requested_command(const CommandRequest& request, bool gives_values) {
    const commands::Command& command = find_named(commands::all_commands(), request.command, "command");
    for (const auto& [name, value] : request.options) {
        const commands::Option& option = find_named(command.options, name, "option");
        if (option.value_name.empty() && !value.empty())
            throw InputError(fmt::format("{} takes no value; give it an empty one", name));
    }
    if (!command.solves && (gives_values || request.text || !request.overrides.empty()))
        throw InputError(fmt::format("{} reads no case, so it takes no text and no overrides", command.name));
    return command;
}

}  // namespace

const Table::Column& Table::operator[](std::string_view name) const {
    const auto found = std::find_if(columns.begin(), columns.end(), [&](const Column& c) { return c.name == name; });
    if (found == columns.end()) throw std::out_of_range(fmt::format("the table has no column {}", name));
    return *found;
}

CommandResult run_command(const CommandRequest& request, const Execution& execution) {
    const commands::Command& command = requested_command(request, false);
    commands::Session session(request, formats_of(command), execution);
    command.run(session);
    return session.finish();
}

commands::EmbeddedResult commands::run_embedded(CommandRequest request, Embedding embedding,
                                                const Execution& execution) {
    // A layout's picture may refer to the session.
    struct Run {
        CommandRequest request;
        Embedding embedding;
        std::optional<Session> session;
    };
    const Command& command = requested_command(request, embedding.given_case || !embedding.overrides.empty());
    const bool has_input = embedding.given_case || !request.input.empty();
    if (has_input && command.input.empty()) throw InputError(command.name + " reads no case; remove that argument");
    if (!has_input && !command.input.empty()) throw InputError(command.name + " needs a case; name its file");
    const auto run = std::make_shared<Run>();
    run->request = std::move(request);
    run->embedding = std::move(embedding);
    Session& session = run->session.emplace(run->request, formats_of(command), execution, &run->embedding);
    command.run(session);
    CommandResult result = session.finish();
    run->embedding = {};
    return {std::move(result), {run, session.retire()}};
}

std::vector<io::TableFormat> commands::output_formats(const std::string& command) {
    return formats_of(find_named(all_commands(), command, "command"));
}

}  // namespace fieldsweep

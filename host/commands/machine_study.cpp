#include "host/commands/machine_study.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include "host/machines/common/checks.hpp"

namespace fieldsweep::commands {
namespace {

/// If `message` starts with a key "table.key", this puts the key's place before it, and the file that the key names.
std::string with_place_of_key(const io::CaseFile& file, const std::string& message) {
    const std::string word = message.substr(0, message.find(' '));
    const std::size_t dot = word.find('.');
    const auto is_plain = [](unsigned char c) { return std::islower(c) != 0 || c == '_' || c == '.'; };
    if (dot == std::string::npos || !std::all_of(word.begin(), word.end(), is_plain)) return message;
    const io::Section table = file.root().table_or_empty(word.substr(0, dot));
    const std::string key = word.substr(dot + 1);
    const bool names_a_file = (word == "iron.bh" || word == "study.data") && table.has(key) && table[key].is_text();
    return table.location(key).annotate(names_a_file ? Location{table[key].path().string()}.annotate(message)
                                                     : message);
}

}  // namespace

void run_machine_study(Session& session, const std::function<void(Session&, const io::CaseFile&)>& study) {
    const io::CaseFile& file = session.load_case();
    session.annotate_warnings([&file](const std::string& warning) { return with_place_of_key(file, warning); });
    try {
        study(session, file);
    } catch (const InputError& error) {
        throw InputError(with_place_of_key(file, error.what()));
    }
}

io::TableWriter& open_machine_table(Session& session, io::TableLayout layout) {
    machines::require_result_count(layout.swept_rows());
    io::TableWriter& table = session.open_table(std::move(layout));
    table.stop_on(session.execution().stop);
    return table;
}

io::CrossSection drawn(FieldSection section, std::string title) {
    return {.title = std::move(title),
            .nodes = std::move(section.nodes),
            .triangles = std::move(section.triangles),
            .regions = std::move(section.regions),
            .flux_density = std::move(section.flux_density),
            .flux_function = std::move(section.flux_function)};
}

}  // namespace fieldsweep::commands

// The one file that knows CLI11.

#include "host/cli/frame/arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "host/io/strings.hpp"

namespace fieldsweep::cli {
namespace {

constexpr int most_threads = 1024;

void add_solver_options(CLI::App& app, const Command& command, Arguments& arguments) {
    std::vector<std::string> extensions;
    for (const io::TableFormat& format : io::standard_formats()) extensions.push_back(format.extension);
    for (const io::TableFormat& format : command.formats) extensions.push_back(format.extension);
    const std::string output_help =
        fmt::format("Write {} in place of CSV on standard output; may be repeated", io::list_words(extensions));
    app.add_option("-o,--output", arguments.outputs, output_help)->option_text("FILE")->allow_extra_args(false);
    app.add_option("--set", arguments.overrides, "Override a key of the case, as in table.key=value; may be repeated")
        ->option_text("KEY=VALUE")
        ->allow_extra_args(false);
    app.add_option("--device", arguments.device, "auto (the default), cpu, gpu or gpu:N")->option_text("DEVICE");
    app.add_option("--threads", arguments.threads, "By default, one for each core")
        ->option_text("N")
        ->check(CLI::Range(1, most_threads));
    app.add_option("--simd", arguments.simd, "The widest instructions to use: auto, avx512, avx2 or sse2")
        ->option_text("SET");
}

std::string help_footer(const Command& command) {
    std::string footer = command.notes.empty() ? "" : command.notes + "\n\n";
    footer += "Example:";
    for (const std::string_view line : io::split(command.example, '\n')) footer += fmt::format("\n  {}", line);
    return footer;
}

void add_command(CLI::App& program, const Command& command, Request& request) {
    CLI::App& app = *program.add_subcommand(command.name, command.summary);
    Arguments& arguments = request.arguments;
    app.footer(help_footer(command));
    app.callback([&] { request.command = &command; });
    if (!command.input.empty()) {
        app.add_option(command.input, arguments.input, command.input_help)->required()->option_text(" ");
    }
    for (const Option& option : command.options) {
        const auto keep = [&](const std::string& value) { arguments.own[option.name] = value; };
        if (option.value_name.empty()) {
            app.add_flag_callback(
                option.name, [keep] { keep({}); }, option.help);
        } else {
            app.add_option_function<std::string>(option.name, keep, option.help)->option_text(option.value_name);
        }
    }
    if (command.solves) add_solver_options(app, command, arguments);
    app.add_flag("-q,--quiet", arguments.quiet, "Show only warnings and errors");
    app.add_option("--report", arguments.report, "Write the facts of the run as JSON")->option_text("FILE");
}

/// Names the first word that is no command or option of `app`, and the nearest one that is.
void refuse_extra_words(const CLI::App& app, const std::string& help) {
    const std::vector<std::string> extras = app.remaining();
    if (extras.empty()) return;
    const std::string word = extras.front().substr(0, extras.front().find('='));
    const bool is_option = word.starts_with('-');
    std::vector<std::string> known;
    if (is_option) {
        for (const CLI::Option* option : app.get_options()) known.push_back(option->get_name());
    } else if (app.get_parent() == nullptr) {
        for (const Command& command : commands()) known.push_back(command.name);
    }
    const std::optional<std::string> nearest = io::nearest_word(word, known);
    const char* what = is_option ? "unknown option" : known.empty() ? "unexpected argument" : "unknown command";
    throw InputError(fmt::format("{} {}; {}", what, io::excerpt(word),
                                 nearest ? fmt::format("did you mean {}?", *nearest) : "see " + help));
}

}  // namespace

Request parse_arguments(int argc, const char* const* argv) {
    Request request;
    CLI::App program("Radar cross sections and magnetic fields, on CPUs and GPUs", "fieldsweep");
    program.set_version_flag("--version", "fieldsweep " FIELDSWEEP_VERSION);
    program.require_subcommand(0, 1);
    program.get_formatter()->column_width(24);
    for (const Command& command : commands()) add_command(program, command, request);
    program.footer("Example:\n  fieldsweep rcs examples/almond.toml -o almond.svg\n  fieldsweep rcs --help");
    try {
        program.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
        return {.reply = program.help()};
    } catch (const CLI::CallForVersion& version) {
        return {.reply = fmt::format("{}\n", version.what())};
    } catch (const CLI::ParseError& error) {
        const std::vector<CLI::App*> chosen = program.get_subcommands();
        const std::string help = fmt::format("fieldsweep {}--help", chosen.empty() ? "" : chosen[0]->get_name() + " ");
        refuse_extra_words(program, help);
        if (!chosen.empty()) refuse_extra_words(*chosen[0], help);
        throw InputError(fmt::format("{}; see {}", error.what(), help));
    }
    if (request.command == nullptr) throw InputError("no command was given\n\n" + program.help());
    return request;
}

}  // namespace fieldsweep::cli

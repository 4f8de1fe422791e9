// The one file that knows CLI11.

#include "host/cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "host/commands/command.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::cli {
namespace {

using commands::all_commands;
using commands::Command;
using commands::Option;

/// As they were typed.
struct Arguments {
    const Command* command = nullptr;
    std::string input;
    std::vector<std::string> outputs;
    std::vector<std::string> overrides;
    std::string device = "auto";
    std::string simd = "auto";
    int threads = 0;
    bool quiet = false;
    std::string report;
    std::map<std::string, std::string> own;
};

InstructionSet widest_instruction_set(const std::string& written) {
    const std::string name = io::lower(written);
    if (name == "auto" || name == "avx512") return InstructionSet::avx512;
    if (name == "avx2") return InstructionSet::avx2;
    if (name == "sse2" || name == "baseline") return InstructionSet::baseline;
    throw InputError(
        fmt::format("--simd: {} is no instruction set; use auto, avx512, avx2 or sse2", io::excerpt(written)));
}

Invocation interpret(const Arguments& arguments) {
    Invocation invocation{.request = {.command = arguments.command->name,
                                      .input = arguments.input,
                                      .overrides = arguments.overrides,
                                      .options = arguments.own,
                                      .outputs = {arguments.outputs.begin(), arguments.outputs.end()},
                                      .report_file = arguments.report,
                                      .keep_table = false},
                          .quiet = arguments.quiet};
    if (arguments.command->solves && arguments.outputs.empty()) invocation.request.outputs = {"-"};
    choose_device("--device", arguments.device, invocation.execution);
    invocation.execution.threads = arguments.threads;
    invocation.execution.instruction_set = widest_instruction_set(arguments.simd);
    return invocation;
}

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

void add_command(CLI::App& program, const Command& command, Arguments& arguments) {
    CLI::App& app = *program.add_subcommand(command.name, command.summary);
    app.footer(help_footer(command));
    app.callback([&] { arguments.command = &command; });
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
    if (!command.extensions.empty()) {
        const std::string help = fmt::format("Also write {}; may be repeated", io::list_words(command.extensions));
        app.add_option("-o,--output", arguments.outputs, help)->option_text("FILE")->allow_extra_args(false);
    }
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
        for (const Command& command : all_commands()) known.push_back(command.name);
    }
    const std::optional<std::string> nearest = io::nearest_word(word, known);
    const char* what = is_option ? "unknown option" : known.empty() ? "unexpected argument" : "unknown command";
    throw InputError(fmt::format("{} {}; {}", what, io::excerpt(word),
                                 nearest ? fmt::format("did you mean {}?", *nearest) : "see " + help));
}

}  // namespace

void choose_device(const std::string& argument, const std::string& written, Execution& execution) {
    const std::string name = io::lower(written);
    if (name == "auto") return;
    execution.device = name == "cpu" ? Device::cpu : Device::gpu;
    if (name == "cpu" || name == "gpu") return;
    const auto index = name.starts_with("gpu:") ? io::parse_integer(name.substr(4)) : std::nullopt;
    if (!index || *index < 0 || *index > std::numeric_limits<int>::max()) {
        throw InputError(
            fmt::format("{}: {} is no device; use auto, cpu, gpu or gpu:N", argument, io::excerpt(written)));
    }
    execution.gpu = static_cast<int>(*index);
}

Invocation parse_arguments(int argc, const char* const* argv) {
    Arguments arguments;
    CLI::App program("Radar cross sections and magnetic fields, on CPUs and GPUs", "fieldsweep");
    program.set_version_flag("--version", "fieldsweep " FIELDSWEEP_VERSION);
    program.require_subcommand(0, 1);
    program.get_formatter()->column_width(24);
    for (const Command& command : all_commands()) add_command(program, command, arguments);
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
    if (arguments.command == nullptr) throw InputError("no command was given\n\n" + program.help());
    return interpret(arguments);
}

}  // namespace fieldsweep::cli

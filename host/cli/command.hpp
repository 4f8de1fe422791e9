#pragma once

// A command is one file in this folder, which registers itself:
//
//     void run_rcs(Session& session) {
//         const RcsProblem problem = io::read_rcs(session.load_case());
//         io::TableWriter& table = session.open_table({.title = ..., .columns = ..., .axes = ...});
//         solve(problem, session.execution(), [&](std::span<const double> rows) { table.write(rows); });
//         session.report().set("unknowns", unknowns);
//         session.summarize(fmt::format("{} unknowns on the CPU", unknowns));
//     }
//
//     const Registration rcs_registration({.name = "rcs", .summary = "Radar cross section of surfaces and wires",
//                                          .example = "fieldsweep rcs examples/almond.toml -o almond.svg",
//                                          .options = {{"--freq", "SWEEP", "The frequencies"}}, .run = run_rcs});
//
// The frame parses the arguments, shows progress, finishes the table, writes the report, and turns exceptions into a
// message and an exit status: 2 for InputError and 1 for any other.

#include <string>
#include <vector>

#include "host/cli/session.hpp"
#include "host/io/table_writer.hpp"

namespace fieldsweep::cli {

struct Option {
    std::string name;        ///< "--freq"
    std::string value_name;  ///< "SWEEP"; empty for a flag
    std::string help;
};

struct Command {
    std::string name;
    std::string summary;  ///< one line, without a full stop
    std::string notes;    ///< for --help: what the model leaves out, and the like
    std::string example;  ///< for --help: command lines

    /// The one positional argument. If `input` is empty there is none.
    std::string input = "CASE";
    std::string input_help = "The case file, in TOML";

    /// Whether it takes -o, --set, --device, --threads and --simd. Every command takes --quiet and --report.
    bool solves = true;

    std::vector<Option> options;           ///< of its own
    std::vector<io::TableFormat> formats;  ///< for -o, beside the standard ones
    void (*run)(Session&) = nullptr;
};

/// A global of this type adds its command to the program.
struct Registration {
    explicit Registration(Command command);
};

/// In the order of --help.
[[nodiscard]] const std::vector<Command>& commands();

}  // namespace fieldsweep::cli

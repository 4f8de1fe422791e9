#pragma once

// A command is one file in this folder. It reads its case from the Session, calls the library, and writes rows to the
// session's table; force.cpp is the shortest example.
//
// The session finishes the table and writes the report. Nothing here prints: host/cli does that.

#include <string>
#include <vector>

#include "host/commands/session.hpp"
#include "host/io/table_writer.hpp"

namespace fieldsweep::commands {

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
    std::vector<std::string> extensions;   ///< for -o, of a command that writes files of its own and no table
    void (*run)(Session&) = nullptr;
};

Command rcs_command();
Command field_command();
Command force_command();
Command inductance_command();
Command lines_command();
Command image_command();
Command rotor_command();
Command actuator_command();
Command maglev_command();
Command stepper_command();
Command mesh_command();
Command devices_command();
Command selftest_command();
Command bench_command();

/// In the order of --help.
[[nodiscard]] inline const std::vector<Command>& all_commands() {
    static const std::vector all{rcs_command(),        image_command(),   field_command(), force_command(),
                                 inductance_command(), lines_command(),   rotor_command(), actuator_command(),
                                 maglev_command(),     stepper_command(), mesh_command(),  devices_command(),
                                 selftest_command(),   bench_command()};
    return all;
}

}  // namespace fieldsweep::commands

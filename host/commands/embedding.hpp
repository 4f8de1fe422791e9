#pragma once

// The commands for a program that holds its cases and its results in memory, as the Python package does.

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fieldsweep/command.hpp"
#include "fieldsweep/rcs.hpp"
#include "host/io/case_file/given.hpp"
#include "host/io/table_writer.hpp"

namespace fieldsweep::commands {

/// What such a program adds to a CommandRequest. Any of the callbacks may be empty.
struct Embedding {
    std::optional<io::GivenCase> given_case;  ///< in place of the request's input
    io::GivenValue::Table overrides;          ///< by dotted keys; text is read as that of --set is

    std::function<void(const io::TableLayout&)> on_table;  ///< before the long work
    std::function<void(std::span<const double>)> on_rows;

    /// For `rcs`. Setting on_currents has the effect of --currents on the solution.
    std::function<void(std::span<const Scattering>)> on_amplitudes;
    std::function<void(const InducedCurrents&)> on_currents;
};

struct EmbeddedResult {
    CommandResult result;
    std::shared_ptr<const io::TableLayout> layout;  ///< to write the rows with later; null if there is no table
};

[[nodiscard]] EmbeddedResult run_embedded(CommandRequest request, Embedding embedding, const Execution& execution);

/// Those that -o takes. Throws InputError for an unknown command.
[[nodiscard]] std::vector<io::TableFormat> output_formats(const std::string& command);

}  // namespace fieldsweep::commands

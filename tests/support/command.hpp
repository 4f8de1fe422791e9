#pragma once

// Running the built programs. When building one test by itself, build fieldsweep_command too.

#include <string>
#include <vector>

namespace fieldsweep::test {

inline const std::string program = FIELDSWEEP_BINARY_DIR "/fieldsweep";
inline const std::string emulated_program = FIELDSWEEP_BINARY_DIR "/fieldsweep-emulated";

struct Outcome {
    int status = 0;  ///< 128 + the signal, if one ended it
    std::string out;
    std::string err;

    /// A column of the CSV table in `out`; NaN where a cell is empty. Throws if there is no such column.
    [[nodiscard]] std::vector<double> column(const std::string& name) const;
};

/// Runs `words`, of which the first is a path or a program on the PATH, and waits for it.
[[nodiscard]] Outcome run_process(const std::vector<std::string>& words);

/// Runs build/fieldsweep.
[[nodiscard]] Outcome run_fieldsweep(std::vector<std::string> arguments);

}  // namespace fieldsweep::test

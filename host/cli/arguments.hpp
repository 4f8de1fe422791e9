#pragma once

#include <string>

#include "fieldsweep/command.hpp"

namespace fieldsweep::cli {

/// The command line, parsed.
struct Invocation {
    CommandRequest request;
    Execution execution;  ///< from --device, --threads and --simd
    bool quiet = false;
    std::string reply;  ///< for --help and --version: what to print in place of running a command
};

inline constexpr int most_threads = 1024;

/// From "auto", "cpu", "gpu" or "gpu:N". Anything else is an InputError that names `argument`.
void choose_device(const std::string& argument, const std::string& written, Execution& execution);

/// Throws InputError for bad usage.
[[nodiscard]] Invocation parse_arguments(int argc, const char* const* argv);

}  // namespace fieldsweep::cli

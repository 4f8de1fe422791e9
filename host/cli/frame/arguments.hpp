#pragma once

#include <string>

#include "host/cli/command.hpp"

namespace fieldsweep::cli {

/// A command to run or, for --help and --version, a reply to print.
struct Request {
    const Command* command = nullptr;
    Arguments arguments;
    std::string reply;
};

/// Throws InputError for bad usage.
[[nodiscard]] Request parse_arguments(int argc, const char* const* argv);

}  // namespace fieldsweep::cli

#include <algorithm>
#include <tuple>

#include "host/cli/command.hpp"

namespace fieldsweep::cli {
namespace {

std::vector<Command>& registered_commands() {
    static std::vector<Command> all;
    return all;
}

/// The two main jobs come first, then the other solvers, then the tools.
auto place_in_help(const Command& command) {
    return std::tuple(command.name != "rcs", command.name != "field", !command.solves || command.input.empty(),
                      command.input.empty(), command.name);
}

}  // namespace

Registration::Registration(Command command) {
    std::vector<Command>& all = registered_commands();
    const auto later = [&](const Command& other) { return place_in_help(other) > place_in_help(command); };
    const auto place = std::find_if(all.begin(), all.end(), later);
    all.insert(place, std::move(command));
}

const std::vector<Command>& commands() { return registered_commands(); }

}  // namespace fieldsweep::cli

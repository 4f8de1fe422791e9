#include "tests/support/command.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>

#include "tests/support/files.hpp"

namespace fieldsweep::test {
namespace {

std::vector<std::string> cells_of(const std::string& line) {
    std::vector<std::string> cells;
    std::istringstream stream(line + ',');
    for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
    return cells;
}

}  // namespace

std::vector<double> Outcome::column(const std::string& name) const {
    std::istringstream lines(out);
    std::string line;
    std::getline(lines, line);
    const std::vector<std::string> header = cells_of(line);
    const auto found = std::find(header.begin(), header.end(), name);
    if (found == header.end()) throw std::runtime_error("no column " + name + " in \"" + line + "\"; " + err);

    std::vector<double> values;
    while (std::getline(lines, line)) {
        const std::string cell = cells_of(line).at(found - header.begin());
        values.push_back(cell.empty() ? std::nan("") : std::strtod(cell.c_str(), nullptr));
    }
    return values;
}

Outcome run_process(const std::vector<std::string>& words) {
    const TemporaryFolder folder;
    posix_spawn_file_actions_t redirections;
    posix_spawn_file_actions_init(&redirections);
    posix_spawn_file_actions_addopen(&redirections, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&redirections, STDOUT_FILENO, (folder / "out").c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&redirections, STDERR_FILENO, (folder / "err").c_str(), O_WRONLY | O_CREAT, 0600);

    std::vector<std::string> copies = words;
    std::vector<char*> argv(copies.size() + 1);
    std::transform(copies.begin(), copies.end(), argv.begin(), [](std::string& word) { return word.data(); });
    pid_t child = 0;
    const int error = posix_spawnp(&child, argv[0], &redirections, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&redirections);
    int status = 0;
    if (error != 0 || waitpid(child, &status, 0) != child) throw std::runtime_error("cannot run " + words[0]);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(folder / "out"),
            read_file(folder / "err")};
}

Outcome run_fieldsweep(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), program);
    return run_process(arguments);
}

}  // namespace fieldsweep::test

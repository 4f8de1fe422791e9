#include "host/cli/run.hpp"

#include <csignal>
#include <cstdio>
#include <new>

#include "host/cli/command.hpp"
#include "host/cli/frame/arguments.hpp"
#include "host/cli/frame/console.hpp"

namespace fieldsweep::cli {
namespace {

enum ExitStatus { done = 0, failed = 1, bad_input = 2 };

int end_with(ExitStatus status, const char* message) {
    std::fprintf(stderr, "error: %s\n", message);
    return status;
}

void execute(Request request) {
    if (request.command == nullptr) {
        io::OutputFile output;
        output.write(request.reply);
        output.commit();
        return;
    }
    Console console(request.arguments.quiet);
    Session session(*request.command, std::move(request.arguments), console);
    request.command->run(session);
    session.finish();
}

}  // namespace

int run(int argc, const char* const* argv) {
    // A closed pipe or a limit on file size then fails the write, which is reported, instead of killing the process.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        execute(parse_arguments(argc, argv));
        return done;
    } catch (const InputError& error) {
        return end_with(bad_input, error.what());
    } catch (const std::bad_alloc&) {
        return end_with(failed, "out of memory; make the problem smaller, or run it on a larger machine");
    } catch (const std::exception& error) {
        return end_with(failed, error.what());
    }
}

}  // namespace fieldsweep::cli

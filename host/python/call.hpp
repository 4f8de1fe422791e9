#pragma once

#include <nanobind/nanobind.h>

#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "fieldsweep/execution.hpp"

namespace fieldsweep::python {

namespace nb = nanobind;

/// One call from Python into the library. The work runs without the GIL and never touches Python: its warnings, its
/// progress and Ctrl-C are all handled on the caller's thread.
class Call {
public:
    enum class Length {
        brief,  ///< a few milliseconds at most, so it runs on the caller's thread alone
        any,
    };

    Call() = default;

    /// From the arguments of those names. Throws InputError for one that makes no sense.
    Call(nb::handle device, nb::handle threads, nb::handle progress);

    /// Throws what `work` throws. An exception from Python stops the work, and is thrown once it has ended.
    void run(const std::function<void(const Execution&)>& work, Length length = Length::any);

    /// For the interpreter's exit: ends the calls of its daemon threads, which would outlive the library's state.
    static void end_all();

private:
    struct Message {
        const char* kind;  ///< the function in fieldsweep._messages that takes it
        std::string text;
    };

    void watch(const std::function<void()>& task);
    void deliver();

    Execution execution_;
    nb::handle progress_;

    std::mutex mutex_;
    std::vector<Message> messages_;
    std::optional<double> fraction_done_;  ///< if `progress_` has not had it yet
};

}  // namespace fieldsweep::python

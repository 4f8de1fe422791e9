#include "host/python/call.hpp"

#include <fmt/core.h>
#include <pthread.h>

#include <atomic>
#include <chrono>
#include <thread>
#include <utility>

#include "host/cli/arguments.hpp"
#include "host/python/values.hpp"
#include "host/python/worker.hpp"

namespace fieldsweep::python {
namespace {

constexpr double seconds_between_looks = 0.05;

std::atomic<int> calls_under_way = 0;
std::atomic<std::thread::id> exiting_thread;

struct UnderWay {
    UnderWay() {
        [[maybe_unused]] static const int registered = ::pthread_atfork(nullptr, nullptr, [] { calls_under_way = 0; });
        ++calls_under_way;
    }
    UnderWay(const UnderWay&) = delete;
    UnderWay& operator=(const UnderWay&) = delete;
    ~UnderWay() { --calls_under_way; }
};

/// SystemExit ends a thread of Python's without a word.
void leave_if_exiting() {
    const std::thread::id exiting = exiting_thread;
    if (exiting == std::thread::id() || exiting == std::this_thread::get_id()) return;
    PyErr_SetNone(PyExc_SystemExit);
    throw nb::python_error();
}

int thread_argument(nb::handle threads) {
    const bool is_whole = PyIndex_Check(threads.ptr()) != 0 && !nb::isinstance<nb::bool_>(threads);
    const Py_ssize_t count = is_whole ? PyNumber_AsSsize_t(threads.ptr(), nullptr) : 0;
    if (count >= 1 && count <= cli::most_threads) return static_cast<int>(count);
    PyErr_Clear();
    throw InputError(fmt::format("threads: found {}; give a whole number from 1 to {}, or None for one on each core",
                                 described(threads), cli::most_threads));
}

}  // namespace

Call::Call(nb::handle device, nb::handle threads, nb::handle progress) {
    cli::choose_device("device", nb::isinstance<nb::str>(device) ? to_text(device) : described(device), execution_);
    if (!threads.is_none()) execution_.threads = thread_argument(threads);
    if (progress.is_none()) return;
    if (PyCallable_Check(progress.ptr()) == 0)
        throw InputError(fmt::format("progress: found {}; give a function of the fraction done", described(progress)));
    progress_ = progress;
}

void Call::run(const std::function<void(const Execution&)>& work, Length length) {
    leave_if_exiting();
    const UnderWay under_way;
    const auto keep_as = [this](const char* kind) {
        return [this, kind](const std::string& text) {
            const std::lock_guard lock(mutex_);
            messages_.push_back({kind, text});
        };
    };
    execution_.on_warning = keep_as("warn");
    execution_.on_note = keep_as("note");
    if (progress_) {
        execution_.on_progress = [this](double fraction) {
            const std::lock_guard lock(mutex_);
            fraction_done_ = fraction;
        };
    }

    std::exception_ptr failure;
    const auto task = [&] {
        try {
            work(execution_);
        } catch (...) {
            failure = std::current_exception();
        }
    };
    if (length == Length::brief && execution_.device != Device::gpu) {
        execution_.threads = 1;
        const nb::gil_scoped_release released;
        task();
    } else {
        watch(task);
    }
    fraction_done_ = failure ? std::nullopt : std::optional(1.0);
    deliver();
    if (failure) std::rethrow_exception(failure);
}

void Call::watch(const std::function<void()>& task) {
    std::stop_source stop;
    execution_.stop = stop.get_token();
    Worker worker(task);
    const auto has_ended = [&] {
        const nb::gil_scoped_release released;
        return worker.wait_for(seconds_between_looks);
    };
    try {
        while (!has_ended()) {
            if (PyErr_CheckSignals() != 0) throw nb::python_error();
            leave_if_exiting();
            deliver();
        }
    } catch (...) {
        stop.request_stop();
        const nb::gil_scoped_release released;
        worker.wait();
        throw;
    }
}

void Call::deliver() {
    std::unique_lock lock(mutex_);
    const std::vector<Message> messages = std::exchange(messages_, {});
    const std::optional<double> fraction = std::exchange(fraction_done_, std::nullopt);
    lock.unlock();
    for (const auto& [kind, text] : messages) nb::module_::import_("fieldsweep._messages").attr(kind)(to_str(text));
    if (fraction && progress_) progress_(*fraction);
}

void Call::end_all() {
    exiting_thread = std::this_thread::get_id();
    const nb::gil_scoped_release released;
    while (calls_under_way > 0) std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

}  // namespace fieldsweep::python

#pragma once

#include <functional>
#include <memory>

namespace fieldsweep::python {

/// A thread that runs one task of the calling thread, which stays free to notice Ctrl-C.
///
/// The thread is kept for the caller's next task, with its OpenMP team. That team does not survive a fork, and would
/// be awaited for ever; so a forked child starts a new thread, and no team is ever started on a thread of Python's.
class Worker {
public:
    /// `task` must not throw.
    explicit Worker(std::function<void()> task);
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    /// Waits for the task.
    ~Worker();

    /// Whether the task has ended by then.
    [[nodiscard]] bool wait_for(double seconds);
    void wait();

private:
    class Thread;
    struct Retire {
        void operator()(Thread* thread) const;
    };
    static thread_local std::unique_ptr<Thread, Retire> idle;

    std::unique_ptr<Thread, Retire> thread_;
};

}  // namespace fieldsweep::python

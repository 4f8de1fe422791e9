#include "host/python/worker.hpp"

#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace fieldsweep::python {

class Worker::Thread {
public:
    Thread() : thread_([this] { serve(); }) {}
    Thread(const Thread&) = delete;
    Thread& operator=(const Thread&) = delete;

    ~Thread() {
        {
            const std::lock_guard lock(mutex_);
            closed_ = true;
        }
        changed_.notify_all();
        thread_.join();
    }

    /// Whether this is a forked child's copy of the object, which has no thread behind it.
    [[nodiscard]] bool is_inherited() const { return process_ != ::getpid(); }

    void start(std::function<void()> task) {
        {
            const std::lock_guard lock(mutex_);
            task_ = std::move(task);
        }
        changed_.notify_all();
    }

    bool wait_for(double seconds) {
        std::unique_lock lock(mutex_);
        return changed_.wait_for(lock, std::chrono::duration<double>(seconds), [this] { return !task_; });
    }

    void wait() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return !task_; });
    }

private:
    void serve() {
        std::unique_lock lock(mutex_);
        while (true) {
            changed_.wait(lock, [this] { return task_ || closed_; });
            if (!task_) return;
            lock.unlock();
            task_();
            lock.lock();
            task_ = nullptr;
            changed_.notify_all();
        }
    }

    pid_t process_ = ::getpid();
    std::mutex mutex_;
    std::condition_variable changed_;
    std::function<void()> task_;
    bool closed_ = false;
    std::thread thread_;
};

void Worker::Retire::operator()(Thread* thread) const {
    if (!thread->is_inherited()) delete thread;
}

thread_local std::unique_ptr<Worker::Thread, Worker::Retire> Worker::idle;

// A call from within a progress function finds no idle thread, and so gets its own.
Worker::Worker(std::function<void()> task) : thread_(std::move(idle)) {
    if (!thread_ || thread_->is_inherited()) thread_.reset(new Thread);
    thread_->start(std::move(task));
}

Worker::~Worker() {
    wait();
    idle = std::move(thread_);
}

bool Worker::wait_for(double seconds) { return thread_->wait_for(seconds); }

void Worker::wait() { thread_->wait(); }

}  // namespace fieldsweep::python

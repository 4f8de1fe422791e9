#pragma once

#include <cstddef>

namespace fieldsweep::emulator {

/// A stack on which a GPU thread can be left waiting at a barrier.
class Fiber {
public:
    static constexpr std::size_t stack_bytes = std::size_t{256} << 10;

    /// The fiber will run `body`, which never returns.
    explicit Fiber(void (*body)());
    ~Fiber();
    Fiber(const Fiber&) = delete;
    Fiber& operator=(const Fiber&) = delete;

    /// Runs the fiber until it calls suspend().
    void resume();
    void suspend();

    [[nodiscard]] const std::byte* stack() const { return stack_; }

private:
    /// What __builtin_setjmp keeps. Unlike swapcontext it makes no system call.
    using Context = void* [5];

    static void enter();
    void start();

    void (*body_)();
    std::byte* stack_;
    bool started_ = false;
    Context own_{};
    Context caller_{};
    const void* caller_stack_ = nullptr;
    std::size_t caller_stack_bytes_ = 0;
};

}  // namespace fieldsweep::emulator

#include "tests/emulator/fiber.hpp"

#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include <new>

#ifdef FIELDSWEEP_SANITIZE
#include <sanitizer/asan_interface.h>
#endif

namespace fieldsweep::emulator {
namespace {

// AddressSanitizer must be told of each change of stack.
#ifdef FIELDSWEEP_SANITIZE
constexpr auto leave_stack = __sanitizer_start_switch_fiber;
constexpr auto arrive_on_stack = __sanitizer_finish_switch_fiber;
constexpr auto forget_frames = __asan_unpoison_memory_region;
#else
void leave_stack(void**, const void*, std::size_t) {}
void arrive_on_stack(void*, const void**, std::size_t*) {}
void forget_frames(const void*, std::size_t) {}
#endif

Fiber* starting_fiber = nullptr;

/// __builtin_longjmp may not share a function with __builtin_setjmp.
[[noreturn, gnu::noinline, gnu::no_sanitize_address]] void jump_to(void** context) { __builtin_longjmp(context, 1); }

}  // namespace

Fiber::Fiber(void (*body)()) : body_(body) {
    void* pages = mmap(nullptr, stack_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    if (pages == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
    mprotect(pages, getpagesize(), PROT_NONE);
    stack_ = static_cast<std::byte*>(pages);
}

Fiber::~Fiber() {
    forget_frames(stack_, stack_bytes);
    munmap(stack_, stack_bytes);
}

[[gnu::noinline, gnu::no_sanitize_address]] void Fiber::resume() {
    void* frames = nullptr;
    leave_stack(&frames, stack_, stack_bytes);
    if (__builtin_setjmp(caller_) == 0) {
        if (started_) jump_to(own_);
        start();
    }
    arrive_on_stack(frames, nullptr, nullptr);
}

[[gnu::noinline, gnu::no_sanitize_address]] void Fiber::suspend() {
    void* frames = nullptr;
    leave_stack(&frames, caller_stack_, caller_stack_bytes_);
    if (__builtin_setjmp(own_) == 0) jump_to(caller_);
    arrive_on_stack(frames, &caller_stack_, &caller_stack_bytes_);
}

[[gnu::noinline, gnu::no_sanitize_address]] void Fiber::start() {
    // Stacks a power of two apart would all fall on the same lines of the cache.
    static std::size_t stagger = 0;
    stagger = (stagger + 576) % 32768;

    ucontext_t context;
    getcontext(&context);
    context.uc_stack = {.ss_sp = stack_, .ss_flags = 0, .ss_size = stack_bytes - stagger};
    context.uc_link = nullptr;
    makecontext(&context, enter, 0);
    started_ = true;
    starting_fiber = this;
    setcontext(&context);
}

void Fiber::enter() {
    Fiber& self = *starting_fiber;
    arrive_on_stack(nullptr, &self.caller_stack_, &self.caller_stack_bytes_);
    self.body_();
}

}  // namespace fieldsweep::emulator

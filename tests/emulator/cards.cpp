#include "tests/emulator/cards.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>
#include <string>

namespace fieldsweep::emulator {
namespace {

constexpr std::size_t most_cards = 16;

template <class Number>
void read_environment(const char* name, Number& value) {
    if (const char* text = std::getenv(name)) value = static_cast<Number>(std::stod(text));
}

struct World {
    std::mutex mutex;
    Machine machine;
    std::vector<EmulatedCard> cards{most_cards};
    long calls = 0;

    World() {
        read_environment("FIELDSWEEP_EMULATED_CARDS", machine.cards);
        read_environment("FIELDSWEEP_EMULATED_MEMORY", machine.memory);
        read_environment("FIELDSWEEP_EMULATED_FAILING_CALL", machine.failing_call);
    }

    ~World() {
        if (held() == 0) return;
        std::fprintf(stderr, "emulator: %zu allocations or handles on the GPU were never released\n", held());
        std::fflush(nullptr);
        std::_Exit(70);
    }

    [[nodiscard]] std::size_t held() const {
        std::size_t count = 0;
        for (const EmulatedCard& card : cards) count += card.allocations.size() + card.handles;
        return count;
    }

    void become(const Machine& next) {
        machine = next;
        calls = 0;
        host_thread() = {};
        for (EmulatedCard& card : cards) {
            card.launches = 0;
            card.failed = false;
        }
    }
};

World& world() {
    static World only;
    return only;
}

std::size_t round_up(std::size_t bytes, std::size_t unit) { return (bytes + unit - 1) / unit * unit; }

}  // namespace

Allocation::Allocation(std::size_t bytes) : bytes_(bytes), page_bytes_(round_up(bytes, getpagesize())) {
    const std::size_t guard = getpagesize();
    void* mapped = mmap(nullptr, page_bytes_ + 2 * guard, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
    pages_ = static_cast<std::byte*>(mapped) + guard;
    data_ = pages_ + page_bytes_ - round_up(bytes, 256);  // as near the guard as cudaMalloc's alignment allows
    set_accessible(true);
    std::memset(pages_, 0xff, page_bytes_);
    set_accessible(false);
    if (shadow::enabled) history_.resize(bytes / 4 + 1);
}

Allocation::~Allocation() {
    const std::size_t guard = getpagesize();
    munmap(pages_ - guard, page_bytes_ + 2 * guard);
}

bool Allocation::holds(const void* first, std::size_t bytes) const {
    const std::size_t offset = reinterpret_cast<std::uintptr_t>(first) - reinterpret_cast<std::uintptr_t>(data_);
    return offset < bytes_ && bytes <= bytes_ - offset;
}

void Allocation::set_accessible(bool accessible) const {
    mprotect(pages_, page_bytes_, accessible ? PROT_READ | PROT_WRITE : PROT_NONE);
}

void Allocation::mark_written(const void* first, std::size_t bytes) {
    if (!shadow::enabled) return;
    const std::size_t offset = static_cast<const std::byte*>(first) - data_;
    shadow::mark_written(&history_[offset / 4], (offset + bytes + 3) / 4 - offset / 4);
}

std::size_t EmulatedCard::free_bytes() const {
    std::size_t used = 0;
    for (const Allocation& allocation : allocations) used += allocation.bytes();
    return used < world().machine.memory ? world().machine.memory - used : 0;
}

Allocation& EmulatedCard::find(const void* first, std::size_t bytes, const char* what) {
    for (Allocation& allocation : allocations) {
        if (allocation.holds(first, bytes)) return allocation;
    }
    throw Fault(std::string(what) + " does not lie within one buffer on the selected card");
}

EmulatedCard& selected_card() { return world().cards.at(host_thread().card); }

void require_host(const void* pointer, const char* what) {
    for (const EmulatedCard& card : world().cards) {
        for (const Allocation& allocation : card.allocations) {
            if (allocation.holds(pointer, 1)) throw Fault(std::string(what) + " must be on the host");
        }
    }
}

HostThread& host_thread() {
    thread_local HostThread state;
    return state;
}

Call::Call() : lock_(world().mutex) {}

const Machine& Call::machine() const { return world().machine; }
std::vector<EmulatedCard>& Call::cards() const { return world().cards; }

cudaError_t Call::fails(cudaError_t error) const {
    const bool chosen = ++world().calls == machine().failing_call;
    if (chosen && machine().stays_failed) card().failed = true;
    if (card().failed) return host_thread().last_error = cudaErrorLaunchTimeout;
    if (machine().driver < 13000) return host_thread().last_error = cudaErrorInsufficientDriver;
    if (machine().cards == 0) return host_thread().last_error = cudaErrorNoDevice;
    return chosen ? host_thread().last_error = error : cudaSuccess;
}

Unlocked::Unlocked(const EmulatedCard& card) : card_(card) {
    for (const Allocation& allocation : card_.allocations) allocation.set_accessible(true);
}

Unlocked::~Unlocked() {
    for (const Allocation& allocation : card_.allocations) allocation.set_accessible(false);
}

Pretend::Pretend(const Machine& machine) {
    const Call call;
    before_ = call.machine();
    world().become(machine);
}

Pretend::~Pretend() {
    const Call call;
    world().become(before_);
}

long calls() {
    const Call call;
    return world().calls;
}

long launches(int card) { return Call().cards().at(card).launches; }

std::size_t leaks() {
    const Call call;
    return world().held();
}

}  // namespace fieldsweep::emulator

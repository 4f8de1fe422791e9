#pragma once

// The state of the pretended cards. One lock guards it all, so calls from several host threads take turns.

#include <driver_types.h>

#include <cstddef>
#include <list>
#include <mutex>
#include <vector>

#include "tests/emulator/emulator.hpp"
#include "tests/emulator/shadow.hpp"

namespace fieldsweep::emulator {

/// Pages full of NaN between two guard pages. They can be touched only while the card is at work.
class Allocation {
public:
    explicit Allocation(std::size_t bytes);
    ~Allocation();
    Allocation(const Allocation&) = delete;
    Allocation& operator=(const Allocation&) = delete;

    [[nodiscard]] std::byte* data() const { return data_; }
    [[nodiscard]] std::size_t bytes() const { return bytes_; }
    [[nodiscard]] shadow::Word* history() { return history_.data(); }
    [[nodiscard]] bool holds(const void* first, std::size_t bytes) const;

    void set_accessible(bool accessible) const;
    void mark_written(const void* first, std::size_t bytes);

private:
    std::size_t bytes_;
    std::size_t page_bytes_;  ///< without the guards
    std::byte* pages_;
    std::byte* data_;
    std::vector<shadow::Word> history_;
};

struct EmulatedCard {
    std::list<Allocation> allocations;
    std::size_t handles = 0;
    long launches = 0;
    bool failed = false;

    [[nodiscard]] std::size_t free_bytes() const;

    /// The allocation that holds all these bytes. Throws Fault, naming `what`, if there is none.
    Allocation& find(const void* first, std::size_t bytes, const char* what);
};

/// The card of the calling host thread. The lock must be held.
[[nodiscard]] EmulatedCard& selected_card();

/// Throws Fault if `pointer` is on any card.
void require_host(const void* pointer, const char* what);

/// Holds the lock for one call into CUDA.
class Call {
public:
    Call();

    [[nodiscard]] const Machine& machine() const;
    [[nodiscard]] std::vector<EmulatedCard>& cards() const;
    [[nodiscard]] EmulatedCard& card() const { return selected_card(); }

    /// Counts the call. Gives `error` if it is the one to fail, or cudaSuccess if it may go ahead.
    [[nodiscard]] cudaError_t fails(cudaError_t error) const;

private:
    std::unique_lock<std::mutex> lock_;
};

/// What the runtime keeps for each host thread.
struct HostThread {
    int card = 0;
    cudaError_t last_error = cudaSuccess;
};
[[nodiscard]] HostThread& host_thread();

/// Makes a card's memory accessible while it lives.
class Unlocked {
public:
    explicit Unlocked(const EmulatedCard& card);
    ~Unlocked();
    Unlocked(const Unlocked&) = delete;
    Unlocked& operator=(const Unlocked&) = delete;

private:
    const EmulatedCard& card_;
};

}  // namespace fieldsweep::emulator

#pragma once

// Each host thread has a current card and a current stream on it, to which its kernels, copies and library calls go in
// order. Memory belongs to the card that was current when it was allocated. Every failure is a DeviceError, and that of
// a kernel is thrown from the next wait.

#include <cstddef>

namespace fieldsweep::gpu {

/// Makes the card with this Gpu::index the calling thread's, with its default stream. See also Stream::select().
void select_gpu(int index);

/// The base of an object that belongs to one card. Its calls select that card first, so they may come from one thread
/// after another.
class OnCard {
protected:
    explicit OnCard(int card) : card_(card) {}
    void select() const { select_gpu(card_); }

private:
    int card_;
};

/// The bytes that are reported free on this thread's card. Not all of them can be allocated.
[[nodiscard]] std::size_t free_memory();

/// Lets this thread's card copy straight from another, if the two can. Otherwise such copies go through the host.
void allow_peer(int index);

}  // namespace fieldsweep::gpu

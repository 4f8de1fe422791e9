#pragma once

// The emulator runs the unchanged files of kernels/cuda on the CPU, and stands in for the CUDA runtime, cuSOLVER,
// cuBLAS and Thrust. This header is how a test sets it up. A program that cannot call it reads the environment:
//
//     FIELDSWEEP_EMULATED_CARDS=2  FIELDSWEEP_EMULATED_MEMORY=50000000  FIELDSWEEP_EMULATED_FAILING_CALL=17
//
// and, if it ends with memory or handles still held, says so and exits with status 70.
//
// In both builds new memory is full of NaN, the host cannot touch it, threads and blocks run in a shuffled order, and
// a barrier that some threads miss is a Fault. The checked build, ten times as slow, also tests every load and store
// of a kernel for races, bounds, host pointers and unwritten memory. The tests in cuda/ use that one.

#include <cstddef>
#include <stdexcept>

namespace fieldsweep::emulator {

/// A mistake in a kernel or in the use of CUDA. It is no DeviceError, so that no fall-back to the CPU hides it.
class Fault : public std::logic_error {
public:
    using std::logic_error::logic_error;
};

struct Machine {
    int cards = 1;
    std::size_t memory = std::size_t{8} << 30;  ///< bytes on each card
    long failing_call = 0;                      ///< the CUDA call that fails, counted from 1; 0 for none
    bool stays_failed = false;                  ///< every later call on that card fails too, as after a watchdog
    int driver = 13000;                         ///< the CUDA version of the driver; 0 if there is none
};

/// The emulator is `machine` while this lives, and counts calls from its start.
class Pretend {
public:
    explicit Pretend(const Machine& machine);
    ~Pretend();
    Pretend(const Pretend&) = delete;
    Pretend& operator=(const Pretend&) = delete;

private:
    Machine before_;
};

/// The calls that could have failed. To fail each in turn, raise failing_call until it exceeds this after a run.
[[nodiscard]] long calls();

/// The kernels launched on one card.
[[nodiscard]] long launches(int card = 0);

/// The allocations and library handles that have not been released.
[[nodiscard]] std::size_t leaks();

}  // namespace fieldsweep::emulator

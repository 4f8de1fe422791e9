#pragma once

#include <chrono>
#include <cstddef>

#include "fieldsweep/execution.hpp"

namespace fieldsweep::runtime {

/// The number of threads that `execution` asks for, with its default resolved.
[[nodiscard]] int thread_count(const Execution& execution);

/// The bytes that this process may still take: the least of what the system, its control group and its limits allow.
[[nodiscard]] std::size_t available_memory();

/// The most bytes that this process has held in memory.
[[nodiscard]] std::size_t peak_memory();

class Stopwatch {
public:
    [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

}  // namespace fieldsweep::runtime

#pragma once

#include <algorithm>
#include <cstdlib>
#include <ctime>

#include "host/runtime/machine.hpp"

namespace fieldsweep {

/// On the CPU, and with no more than AVX2 if the environment has BENCH_AVX2.
inline Execution timed_execution(int threads) {
    const bool is_held_back = std::getenv("BENCH_AVX2") != nullptr;
    return {.device = Device::cpu,
            .threads = threads,
            .instruction_set = is_held_back ? InstructionSet::avx2 : InstructionSet::avx512};
}

struct Seconds {
    double cpu = 1e300;
    double wall = 1e300;
};

template <class Work>
Seconds best_of_runs(const Work& work) {
    Seconds best;
    const runtime::Stopwatch total;
    for (int run = 0; run < 2 || (run < 9 && total.seconds() < 2); ++run) {
        const std::clock_t start = std::clock();
        const runtime::Stopwatch stopwatch;
        work();
        best = {std::min(best.cpu, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC),
                std::min(best.wall, stopwatch.seconds())};
    }
    return best;
}

}  // namespace fieldsweep

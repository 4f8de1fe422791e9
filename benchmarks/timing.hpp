#pragma once

#include <algorithm>
#include <ctime>

#include "host/runtime/machine.hpp"

namespace fieldsweep {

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

#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>

#include "fieldsweep/execution.hpp"
#include "host/runtime/machine.hpp"
#include "kernels/cpu/field/field_kernels.hpp"
#include "kernels/cpu/field/tree_kernels.hpp"

namespace fieldsweep::field {

/// The CPU's threads, and the kernels that they run.
struct Workers {
    int threads;
    cpu::FieldKernels kernels;
    cpu::QuantityKernels quantities;
    cpu::TreeKernels tree;
    std::stop_token stop;

    explicit Workers(const Execution& execution)
        : threads(runtime::thread_count(execution)),
          kernels(cpu::field_kernels(execution.instruction_set)),
          quantities(cpu::quantity_kernels(execution.instruction_set)),
          tree(cpu::tree_kernels(execution.instruction_set)),
          stop(execution.stop) {}

    /// An estimate of their operations in double precision a second, at 3·10⁹ in each SIMD lane.
    [[nodiscard]] double rate() const { return 3e9 * static_cast<double>(kernels.lanes) * threads; }

    /// Adds the wanted sums of the selected sources or, if that is null, of all. It runs on the calling thread.
    void add_sums(const FieldModel& model, const SourceSelection* selection, const FieldTargets& targets) const {
        kernels.add_field(model, selection, targets);
        quantities.add_quantities(model, selection, targets);
    }

    /// Calls `work(first, count)` for each run of `chunk` items. The runs do not depend on the number of threads.
    template <class Work>
    void share(std::size_t items, std::size_t chunk, const Work& work) const {
        if (items <= chunk && !stop.stop_requested()) {
            if (items > 0) work(0, items);
            return;
        }
        std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (std::size_t first = 0; first < items; first += chunk) {
            if (stop.stop_requested()) continue;
            try {
                work(first, std::min(chunk, items - first));
            } catch (...) {
#pragma omp critical(fieldsweep_field_failure)
                failure = std::current_exception();
            }
        }
        if (failure) std::rethrow_exception(failure);
        if (stop.stop_requested()) throw Stopped();
    }
};

}  // namespace fieldsweep::field

#include "kernels/cuda/field/tree_kernels.hpp"

#include "kernels/cuda/launch.hpp"

namespace fieldsweep::gpu {
namespace {

namespace magnetic = physics::magnetic;

__global__ void __launch_bounds__(translation_threads, 1)
    translate_pairs(FarPairs work, const std::uint32_t* starts, unsigned boxes) {
    const int size = magnetic::expansion_size(work.tables.order);
    double* const scratch = work.scratch + blockIdx.x * block_scratch(work.tables.order);
    const magnetic::Strided<double> expansion{scratch + threadIdx.x, translation_threads};
    for (unsigned box = blockIdx.x; box < boxes; box += gridDim.x) {
        for (std::uint32_t first = starts[box]; first < starts[box + 1]; first += translation_threads) {
            const unsigned left = starts[box + 1] - first;
            const unsigned count = left < translation_threads ? left : translation_threads;
            const magnetic::Translation pair = work.pairs[first + (threadIdx.x < count ? threadIdx.x : 0)];
            for (std::size_t channel = 0; channel < work.channels; ++channel) {
                if (threadIdx.x < count) {
                    const double* multipole =
                        work.multipoles + (pair.from * std::size_t{work.channels} + channel) * size;
                    const int order = static_cast<int>(pair.order);
                    for (int i = 0; i < size; ++i)
                        expansion[i] = i < magnetic::expansion_size(order) ? multipole[i] : 0;
                    const magnetic::TranslationStep<double> step =
                        magnetic::translation_step(magnetic::TranslationKind::multipole_to_local,
                                                   work.source_spheres[pair.from], work.target_spheres[pair.to]);
                    magnetic::translate(work.tables, order, step, expansion, expansion + size);
                }
                __syncthreads();
                double* local = work.locals + (pair.to * std::size_t{work.channels} + channel) * size;
                for (int i = static_cast<int>(threadIdx.x); i < size; i += translation_threads) {
                    double sum = local[i];
                    for (unsigned thread = 0; thread < count; ++thread)
                        sum += scratch[i * translation_threads + thread];
                    local[i] = sum;
                }
                __syncthreads();
            }
        }
    }
}

}  // namespace

void add_far_pairs(const FarPairs& work, const std::uint32_t* starts, unsigned boxes, unsigned blocks) {
    launch(translate_pairs, blocks, translation_threads, work, starts, boxes);
}

}  // namespace fieldsweep::gpu

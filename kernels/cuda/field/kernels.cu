#include "kernels/cuda/field/kernels.hpp"

#include <algorithm>

#include "kernels/cuda/launch.hpp"
#include "kernels/physics/magnetic/gradient.hpp"
#include "kernels/physics/magnetic/potentials.hpp"

namespace fieldsweep::gpu {
namespace {

using Field = magnetic::Field<double>;
using Gradient = magnetic::Gradient<double>;
using Potentials = magnetic::Potentials<double>;

constexpr unsigned shared_bytes = 8192;

/// Calls `use(first, count)` for the runs of sources that this block sums: its part of all, or those near its group.
/// `skipped` is the number of records before the first source.
template <class Use>
__device__ void for_each_run(std::size_t sources, const GroupRange& near, unsigned skipped, const Use& use) {
    const unsigned* bounds = near.groups ? &near.groups[blockIdx.x].ranges[near.kind] : nullptr;
    const unsigned end = bounds ? bounds[1] : 1;
    FIELDSWEEP_DO_NOT_UNROLL
    for (unsigned run = bounds ? bounds[0] : 0; run < end; ++run) {
        const std::size_t first = bounds ? near.ranges[run].first - skipped : sources * blockIdx.y / gridDim.y;
        use(first, bounds ? near.ranges[run].count : sources * (blockIdx.y + 1) / gridDim.y - first);
    }
}

/// This thread's point. A thread past the end has none, but still helps to load the sources.
template <class Sum>
struct Target {
    std::size_t index;
    bool active;
    Vec3 point;

    __device__ explicit Target(const PointRange<Sum>& range)
        : index(range.near.groups ? range.near.groups[blockIdx.x].first + threadIdx.x : thread_index()),
          active(range.near.groups ? threadIdx.x < range.near.groups[blockIdx.x].count : index < range.count),
          point(active ? range.points[index] : Vec3{}) {}

    __device__ void add(const PointRange<Sum>& range, const Sum& sum, double error = 0) const {
        if (!active) return;
        PartialSum<Sum>& total = range.sums[blockIdx.y * range.count + index];
        magnetic::accumulate(total.field, sum);
        total.error += error;
    }
};

/// Calls `use(copy, count)` for runs of `records` in shared memory, which overlap by `Overlap`. Every thread of the
/// block must take part.
template <unsigned Overlap, class Record, class Use>
__device__ void through_shared_memory(const Record* records, std::size_t count, const Use& use) {
    constexpr unsigned capacity = shared_bytes / sizeof(Record);
    __shared__ SharedArray<Record, capacity> copy;
    for (std::size_t first = 0; first + Overlap < count; first += capacity - Overlap) {
        const unsigned size = count - first < capacity ? count - first : capacity;
        copy_to_shared(copy.data(), records + first, size);
        __syncthreads();
        use(copy.data(), size);
        __syncthreads();
    }
}

template <class Sum>
__global__ void __launch_bounds__(field_threads, 1)
    filament_field(const magnetic::PathNode* nodes, std::size_t count, magnetic::Tables tables, PointRange<Sum> range) {
    constexpr bool is_gradient = std::is_same_v<Sum, Gradient>;
    const Target<Sum> target(range);
    std::conditional_t<is_gradient, magnetic::PathGradient<double>, Sum> sum;
    for_each_run(count, range.near, 1, [&](std::size_t first, std::size_t length) {
        through_shared_memory<1>(nodes + first, length + 1, [&](const magnetic::PathNode* copy, unsigned size) {
            if (!target.active) return;
            magnetic::Sight<double> start = first_sight(copy[0], tables, target.point, sum);
            for (unsigned i = 1; i < size; ++i) add_filament(copy[i - 1], copy[i], tables, target.point, start, sum);
        });
    });
    if constexpr (is_gradient) {
        target.add(range, sum.gradient());
    } else {
        target.add(range, sum);
    }
}

/// A warp reads each edge or series term at one address, which the cache broadcasts, so those stay in global memory.
/// Asking for only one block in a multiprocessor keeps ptxas from spilling to make room for more.
template <class Record, class Sum>
__global__ void __launch_bounds__(field_threads, 1)
    source_field(const Record* records, std::size_t count, magnetic::Tables tables, PointRange<Sum> range) {
    const Target<Sum> target(range);
    Sum sum;
    for_each_run(count, range.near, 0, [&](std::size_t first, std::size_t length) {
        through_shared_memory<0>(records + first, length, [&](const Record* copy, unsigned size) {
            if (!target.active) return;
            FIELDSWEEP_DO_NOT_UNROLL
            for (unsigned i = 0; i < size; ++i) magnetic::add_source(copy[i], tables, target.point, sum);
        });
    });
    target.add(range, sum);
}

template <class Rounded>
__global__ void __launch_bounds__(field_threads, 1)
    single_field(const magnetic::SourceTile* tiles, std::size_t count, const Rounded* rounded,
                 const typename Rounded::Exact* exact, FieldRange range) {
    __shared__ SharedArray<Rounded, magnetic::sources_per_tile + 1> copy;
    const Target<Field> target(range);
    Field sum;
    double error = 0;
    for_each_run(count, {}, 0, [&](std::size_t first, std::size_t length) {
        for (std::size_t t = first; t < first + length; ++t) {
            const magnetic::SourceTile& tile = tiles[t];
            copy_to_shared(copy.data(), rounded + tile.first, tile.count);
            __syncthreads();
            if (target.active) {
                const Vector3<float> point = magnetic::in_tile(tile, target.point);
                const auto own = magnetic::sum_tile(copy.data(), tile.count, point, [&](unsigned index, bool) {
                    magnetic::add_exact(exact + tile.first, index, target.point, sum);
                });
                sum.b += tile.strength * physics::as<double>(own.b);
                error += tile.strength * magnetic::rounding_error(tile, point, own);
            }
            __syncthreads();
        }
    });
    target.add(range, sum, error);
}

template <class Sum>
__global__ void __launch_bounds__(field_threads, 1) total_field(PointRange<Sum> range, Sum* totals) {
    const std::size_t index = thread_index();
    if (index >= range.count) return;
    PartialSum<Sum> total;
    for (unsigned part = 0; part < range.parts; ++part) {
        const PartialSum<Sum>& sum = range.sums[part * range.count + index];
        magnetic::accumulate(total.field, sum.field);
        total.error += sum.error;
    }
    if constexpr (std::is_same_v<Sum, Field>) {
        if (total.error != 0 && !magnetic::accurate_enough(total.field.b, total.error)) {
            total.field.singular = too_coarse;
        }
    }
    totals[index] = total.field;
}

template <class Sum>
dim3 field_grid(std::size_t sources, const PointRange<Sum>& range) {
    return {range.near.groups ? range.near.count : blocks_for(range.count, field_threads),
            static_cast<unsigned>(std::min<std::size_t>(range.parts, sources))};
}

}  // namespace

template <class Sum>
void add_filaments(const magnetic::PathNode* nodes, std::size_t count, const magnetic::Tables& tables,
                   const PointRange<Sum>& range) {
    launch(filament_field<Sum>, field_grid(count, range), field_threads, nodes, count, tables, range);
}

template <class Record, class Sum>
void add_sources(const Record* records, std::size_t count, const magnetic::Tables& tables,
                 const PointRange<Sum>& range) {
    launch(source_field<Record, Sum>, field_grid(count, range), field_threads, records, count, tables, range);
}

template <class Rounded>
void add_tiles(const magnetic::SourceTile* tiles, std::size_t count, const Rounded* rounded,
               const typename Rounded::Exact* exact, const FieldRange& range) {
    launch(single_field<Rounded>, field_grid(count, range), field_threads, tiles, count, rounded, exact, range);
}

template <class Sum>
void add_parts(const PointRange<Sum>& range, Sum* totals) {
    launch(total_field<Sum>, blocks_for(range.count, field_threads), field_threads, range, totals);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types
#define FIELDSWEEP_SOURCES(Shape, Sum)                                                              \
    template void add_sources(const magnetic::Placed<Shape>*, std::size_t, const magnetic::Tables&, \
                              const PointRange<Sum>&);
#define FIELDSWEEP_SUMS(Sum)                                                                     \
    template void add_filaments(const magnetic::PathNode*, std::size_t, const magnetic::Tables&, \
                                const PointRange<Sum>&);                                         \
    template void add_parts(const PointRange<Sum>&, Sum*);                                       \
    FIELDSWEEP_SOURCES(magnetic::Loop, Sum)                                                      \
    FIELDSWEEP_SOURCES(magnetic::PointDipole, Sum)                                               \
    FIELDSWEEP_SOURCES(magnetic::Ball, Sum)                                                      \
    FIELDSWEEP_SOURCES(magnetic::Body<magnetic::Box>, Sum)                                       \
    FIELDSWEEP_SOURCES(magnetic::Body<magnetic::Tube>, Sum)                                      \
    FIELDSWEEP_SOURCES(magnetic::Body<magnetic::CylinderSegment>, Sum)                           \
    FIELDSWEEP_SOURCES(magnetic::Body<magnetic::Winding>, Sum)                                   \
    FIELDSWEEP_SOURCES(magnetic::Body<magnetic::Polyhedron>, Sum)
#define FIELDSWEEP_TILES(Rounded)                                                                            \
    template void add_tiles(const magnetic::SourceTile*, std::size_t, const Rounded*, const Rounded::Exact*, \
                            const FieldRange&);
// NOLINTEND(bugprone-macro-parentheses)
FIELDSWEEP_SUMS(Field)
FIELDSWEEP_SUMS(Gradient)
FIELDSWEEP_SUMS(Potentials)
FIELDSWEEP_SOURCES(magnetic::Series, Field)
FIELDSWEEP_TILES(magnetic::RoundedNode)
FIELDSWEEP_TILES(magnetic::RoundedLoop)
FIELDSWEEP_TILES(magnetic::RoundedDipole)

}  // namespace fieldsweep::gpu

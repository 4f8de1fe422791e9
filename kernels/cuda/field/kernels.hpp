#pragma once

// The launches of the direct sums. Every pointer is to memory on this thread's card. A `Sum` is a magnetic::Field,
// Gradient or Potentials.
//
// A thread has one point. Where the points are too few to fill the card, the sources are cut into parts as well, each
// with its own blocks and its own sums, which are added in a fixed order at the end.

#include <cstddef>

#include "kernels/field/near_pairs.hpp"
#include "kernels/physics/magnetic/single.hpp"

namespace fieldsweep::gpu {

namespace magnetic = physics::magnetic;

inline constexpr unsigned field_threads = PointGroup::most_points;

template <class Sum>
struct PartialSum {
    Sum field;
    double error = 0;  ///< estimated, of the rounding in single precision
};

/// The near pairs of a tree, for one kind of source. A block takes one group.
struct GroupRange {
    const PointGroup* groups = nullptr;
    unsigned count = 0;
    const SourceRange* ranges = nullptr;
    unsigned kind = 0;
};

template <class Sum>
struct PointRange {
    const Vec3* points;
    PartialSum<Sum>* sums;  ///< `count` of them for each part
    std::size_t count;
    unsigned parts;
    GroupRange near;  ///< without groups, every source is summed at every point
};

using FieldRange = PointRange<magnetic::Field<double>>;

/// `nodes` has one more than the `count` filaments.
template <class Sum>
void add_filaments(const magnetic::PathNode* nodes, std::size_t count, const magnetic::Tables& tables,
                   const PointRange<Sum>& range);

template <class Record, class Sum>
void add_sources(const Record* records, std::size_t count, const magnetic::Tables& tables,
                 const PointRange<Sum>& range);

template <class Rounded>
void add_tiles(const magnetic::SourceTile* tiles, std::size_t count, const Rounded* rounded,
               const typename Rounded::Exact* exact, const FieldRange& range);

/// In Field::singular of a total, at a point where single precision is too coarse.
inline constexpr double too_coarse = 2;

/// Writes the total of each point.
template <class Sum>
void add_parts(const PointRange<Sum>& range, Sum* totals);

}  // namespace fieldsweep::gpu

#pragma once

// B of paths at a single point, where a point in each lane would leave all lanes but one idle.

#include <span>
#include <utility>

#include "kernels/cpu/simd/point_block.hpp"
#include "kernels/physics/magnetic/straight.hpp"

namespace fieldsweep::cpu {

/// One register of `value_in(lane)`. Setting the lanes one by one would go through memory.
template <class Value>
Lanes<double> lanes_from(const Value& value_in) {
    Lanes<double> lanes;
    [&]<std::size_t... Lane>(std::index_sequence<Lane...>) { lanes.parts[0] = registers::Doubles{value_in(Lane)...}; }
    (std::make_index_sequence<Lanes<double>::size>());
    return lanes;
}

/// As add_filaments() for a block of one point, but with a filament in each lane. Those that pass too near the point
/// for the plain form, and those that fill no register, are left to add_filaments().
[[gnu::flatten, gnu::noinline]] inline void add_filaments_at_lone_point(std::span<const magnetic::PathNode> nodes,
                                                                        const magnetic::Tables& tables,
                                                                        PointBlock<magnetic::Field>& block) {
    using T = Lanes<double>;
    using magnetic::PathNode;
    const auto gather = [](const PathNode* first, const auto& value_of) {
        return lanes_from([&](std::size_t lane) { return value_of(first[lane]); });
    };
    const auto gather_vector = [&](const PathNode* first, Vec3 PathNode::*member) {
        return Vector3<T>{gather(first, [=](const PathNode& node) { return (node.*member).x; }),
                          gather(first, [=](const PathNode& node) { return (node.*member).y; }),
                          gather(first, [=](const PathNode& node) { return (node.*member).z; })};
    };

    const Vector3<T> point = block.points<T>(0);
    Vector3<T> sum{};
    T earlier_distances = magnetic::plain_sight(point, nodes.data()[-1].end).distance;
    for (; nodes.size() >= T::size; nodes = nodes.subspan(T::size)) {
        const magnetic::Sight<T> end = magnetic::plain_sight(point - gather_vector(nodes.data(), &PathNode::end), {});

        // Each filament starts where the one in the lane before it ends.
        const magnetic::Sight<T> start{.distance = lanes_from([&](std::size_t lane) {
                                           return lane == 0 ? earlier_distances[T::size - 1] : end.distance[lane - 1];
                                       })};
        earlier_distances = end.distance;

        const T length_squared = gather(nodes.data(), [](const PathNode& node) { return node.length_squared; });
        const T twice_gap = magnetic::twice_line_gap(start, end, length_squared);
        if (all(twice_gap > magnetic::least_plain_gap * length_squared)) [[likely]] {
            const T weight = select(length_squared > 0, magnetic::plain_filament_weight(start, end, twice_gap), T(0));
            sum += weight * cross(gather_vector(nodes.data(), &PathNode::moment), end.offset);
        } else {
            add_filaments<1>(nodes.first(T::size), tables, block);
        }
    }
    add_filaments<1>(nodes, tables, block);

    Vec3 total;
    for (std::size_t lane = 0; lane < T::size; ++lane) total += Vec3{sum.x[lane], sum.y[lane], sum.z[lane]};
    block.add(0, magnetic::Field<T>{{total.x, total.y, total.z}});
}

}  // namespace fieldsweep::cpu

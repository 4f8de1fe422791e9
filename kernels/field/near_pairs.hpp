#pragma once

// Which sources are summed directly at which points, as flat lists that can be copied to a GPU.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace fieldsweep {

/// Kind 0 is the filaments, and the others are those of OfEachShape, in its order.
inline constexpr std::size_t source_kinds = 10;

/// Consecutive records of one kind. A range of filaments starts after the node at which its first one starts.
struct SourceRange {
    std::uint32_t first;
    std::uint32_t count;
};

/// Some of the sources of a model, by kind.
using SourceSelection = std::array<std::span<const SourceRange>, source_kinds>;

/// Consecutive points, and the sources that are summed directly at them.
struct PointGroup {
    static constexpr std::uint32_t most_points = 128;

    std::uint32_t first;
    std::uint32_t count;
    std::uint32_t ranges[source_kinds + 1];  ///< where those of each kind start, and the last ends
};

struct NearPairs {
    std::vector<PointGroup> groups;
    std::vector<SourceRange> ranges;

    [[nodiscard]] SourceSelection selection(const PointGroup& group) const {
        SourceSelection kinds;
        for (std::size_t kind = 0; kind < source_kinds; ++kind) {
            kinds[kind] = std::span(ranges).subspan(group.ranges[kind], group.ranges[kind + 1] - group.ranges[kind]);
        }
        return kinds;
    }
};

}  // namespace fieldsweep

#pragma once

// The binary trees of the sources and of the points. Unlike geometry::BoxTree they follow the gaps between clusters,
// and keep large items apart from small ones, since the radius of a box sets the cost of its expansion.

#include <cstdint>
#include <span>
#include <vector>

#include "host/field/workers.hpp"
#include "kernels/field/tree_work.hpp"

namespace fieldsweep::field {

struct TreeItem {
    Vec3 centre;
    double radius;
    std::uint32_t index;
    std::uint32_t kind;  ///< of source
};

struct TreeBox {
    std::uint32_t first;
    std::uint32_t count;
    std::uint32_t parent = 0;
    std::uint32_t child = 0;  ///< the first of two; 0 in a leaf

    [[nodiscard]] bool is_leaf() const { return child == 0; }
};

/// Boxes come level by level, from the root.
struct BoxLevels {
    std::vector<TreeBox> boxes;
    std::vector<magnetic::ExpansionSphere> spheres;  ///< each holds its items whole
    std::vector<std::uint32_t> level_starts;         ///< and the end of the last

    /// Reorders `items` so that each box has a run of them. No sphere is smaller than `least_radius`.
    BoxLevels(std::span<TreeItem> items, std::uint32_t most_in_leaf, double least_radius, const Workers& workers);

    [[nodiscard]] std::size_t levels() const { return level_starts.size() - 1; }

    /// Shares the boxes of a level among the workers, in runs that keep siblings together.
    template <class Work>
    void share_level(std::size_t level, const Workers& workers, const Work& work) const {
        const std::uint32_t start = level_starts[level];
        const std::size_t size = level_starts[level + 1] - start;
        workers.share(size, size < 256 ? 2 : 32, [&](std::size_t first, std::size_t count) {
            work(static_cast<std::uint32_t>(start + first), static_cast<std::uint32_t>(start + first + count));
        });
    }

    /// Passes expansions from each box to its parent (multipole_to_multipole) or to its children (local_to_local).
    void pass_on(magnetic::TranslationKind kind, const TranslationMatrices& matrices, Expansions& expansions,
                 const Workers& workers) const;
};

}  // namespace fieldsweep::field

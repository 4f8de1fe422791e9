#include "host/field/evaluators/tree/boxes.hpp"

#include <algorithm>
#include <cmath>

#include "host/geometry/spatial/extent.hpp"

namespace fieldsweep::field {
namespace {

constexpr std::size_t lane_multiple = 16;

magnetic::ExpansionSphere sphere_round(std::span<const TreeItem> items, const Vec3& centre, double least_radius) {
    double radius = least_radius;
    for (const TreeItem& item : items) {
        const Vec3 offset = item.centre - centre;
        const double room = radius - item.radius;
        if (room < 0 || dot(offset, offset) > room * room) radius = norm(offset) + item.radius;
    }
    return {centre, radius};
}

/// Returns how many of the reordered items go to the first child. `bounds` holds them whole.
std::size_t split_items(std::span<TreeItem> items, const geometry::Extent& bounds, double largest_radius) {
    const auto count_where = [&](const auto& holds) {
        return static_cast<std::size_t>(std::partition(items.begin(), items.end(), holds) - items.begin());
    };
    if (largest_radius > 0.1 * bounds.diagonal()) {
        const std::size_t large = count_where([&](const TreeItem& item) { return item.radius > 0.3 * largest_radius; });
        if (4 * large < items.size()) return large;
    }
    const Vec3 size = bounds.most - bounds.least;
    const auto axis = size.x >= std::max(size.y, size.z) ? &Vec3::x : size.y >= size.z ? &Vec3::y : &Vec3::z;
    const double middle = bounds.centre().*axis;
    std::size_t below = count_where([&](const TreeItem& item) { return item.centre.*axis < middle; });
    const bool is_one_sided = below == 0 || below == items.size();
    if (!is_one_sided &&
        (items.size() > 64 * lane_multiple || 4 * std::min(below, items.size() - below) < items.size())) {
        return below;
    }

    // Near the leaves an even split is moved a little, so that they fill whole registers.
    if (is_one_sided) below = items.size() / 2;
    if (items.size() >= 4 * lane_multiple) below = (below + lane_multiple / 2) / lane_multiple * lane_multiple;
    std::nth_element(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(below), items.end(),
                     [&](const TreeItem& a, const TreeItem& b) { return a.centre.*axis < b.centre.*axis; });
    return below;
}

}  // namespace

BoxLevels::BoxLevels(std::span<TreeItem> items, std::uint32_t most_in_leaf, double least_radius, const Workers& workers)
    : boxes{{0, static_cast<std::uint32_t>(items.size())}}, level_starts{0} {
    while (level_starts.back() < boxes.size()) {
        const std::uint32_t start = level_starts.back();
        level_starts.push_back(static_cast<std::uint32_t>(boxes.size()));
        spheres.resize(boxes.size());
        std::vector<std::uint32_t> cuts(boxes.size() - start);
        share_level(levels() - 1, workers, [&](std::uint32_t first, std::uint32_t end) {
            for (std::uint32_t box = first; box < end; ++box) {
                const std::span<TreeItem> own = items.subspan(boxes[box].first, boxes[box].count);
                geometry::Extent bounds;
                double largest_radius = 0;
                for (const TreeItem& item : own) {
                    bounds.add(geometry::Extent{item.centre, item.centre}.grown(item.radius));
                    largest_radius = std::max(largest_radius, item.radius);
                }
                // A translation needs a direction, so a centre must not be its parent's.
                Vec3 centre = bounds.centre();
                const magnetic::ExpansionSphere& parent = spheres[boxes[box].parent];
                if (box > 0 && norm(centre - parent.centre) < 1e-4 * parent.radius) centre.z += 3e-4 * parent.radius;
                spheres[box] = sphere_round(own, centre, least_radius);
                if (own.size() <= most_in_leaf || spheres[box].radius == least_radius) continue;
                cuts[box - start] = static_cast<std::uint32_t>(split_items(own, bounds, largest_radius));
            }
        });
        for (std::uint32_t box = start; box < level_starts.back(); ++box) {
            const std::uint32_t cut = cuts[box - start];
            if (cut == 0) continue;
            boxes[box].child = static_cast<std::uint32_t>(boxes.size());
            const TreeBox whole = boxes[box];
            boxes.insert(boxes.end(), {{whole.first, cut, box}, {whole.first + cut, whole.count - cut, box}});
        }
    }
}

void BoxLevels::pass_on(magnetic::TranslationKind kind, const TranslationMatrices& matrices, Expansions& expansions,
                        const Workers& workers) const {
    const bool upwards = kind == magnetic::TranslationKind::multipole_to_multipole;
    const auto order = static_cast<std::uint32_t>(matrices.order);
    for (std::size_t step = 1; step < levels(); ++step) {
        share_level(upwards ? levels() - step : step, workers, [&](std::uint32_t first, std::uint32_t end) {
            std::vector<magnetic::Translation> list;
            for (std::uint32_t box = first; box < end; ++box) {
                const std::uint32_t parent = boxes[box].parent;
                list.push_back({upwards ? box : parent, upwards ? parent : box, order});
            }
            workers.tree.translate(matrices, kind, list, expansions, expansions);
        });
    }
}

}  // namespace fieldsweep::field

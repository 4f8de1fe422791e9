#include "host/field/evaluators/tree/interactions.hpp"

#include <algorithm>
#include <cmath>

namespace fieldsweep::field {
namespace {

constexpr int lowest_order = 2;

/// What one target box takes, and what it leaves to its children.
struct BoxLists {
    std::vector<magnetic::Translation> far;
    std::vector<std::uint32_t> near;
    std::vector<std::uint32_t> deferred;
};

class Traversal {
public:
    Traversal(const SourceTree& sources, const BoxLevels& targets, const PairCriterion& criterion)
        : sources_(sources), targets_(targets), criterion_(criterion) {}

    [[nodiscard]] BoxLists sort_out(std::uint32_t target, std::vector<std::uint32_t> open) const {
        const TreeBox& box = targets_.boxes[target];
        BoxLists lists;
        while (!open.empty()) {
            const std::uint32_t source = open.back();
            open.pop_back();
            const std::uint32_t child = sources_.levels().boxes[source].child;
            if (const int order = order_needed(source, target); order > 0) {
                const double far_cost =
                    static_cast<double>(sources_.channels().count()) * translation_operations(order);
                if (box.is_leaf() && criterion_.near_cost * sources_.box(source).operations * box.count < far_cost) {
                    lists.near.push_back(source);
                } else {
                    lists.far.push_back({source, target, static_cast<std::uint32_t>(order)});
                }
            } else if (child > 0 &&
                       (box.is_leaf() || sources_.levels().spheres[source].radius > targets_.spheres[target].radius)) {
                open.insert(open.end(), {child + 1, child});
            } else {
                (box.is_leaf() ? lists.near : lists.deferred).push_back(source);
            }
        }
        std::sort(lists.far.begin(), lists.far.end(),
                  [](auto& a, auto& b) { return a.order != b.order ? a.order > b.order : a.from < b.from; });
        return lists;
    }

private:
    /// The least order at which the first terms left out, of the multipoles and of the local expansion, are within the
    /// allowed errors everywhere in the target's sphere. It is 0 if no order will do.
    [[nodiscard]] int order_needed(std::uint32_t source, std::uint32_t target) const {
        const auto& [source_centre, a] = sources_.levels().spheres[source];
        const auto& [target_centre, b] = targets_.spheres[target];
        const double distance = norm(target_centre - source_centre);
        if (distance <= least_separation * (a + b)) return 0;

        const std::span<const double> powers = sources_.powers(source);
        const double gap = distance - a - b;
        const SourceBox& box = sources_.box(source);
        const double potential = (powers[0] + powers[1] * a / distance) / distance;
        const double strength = std::max(potential, (box.currents + box.dipoles / distance) / distance);
        AllowedErrors allowed = criterion_.allowed;
        // No direct sum would be better than the rounding of this pair.
        for (double per_derivative = 1; double& error : allowed) {
            if (std::isfinite(error)) error = std::min(error, criterion_.relative * potential * per_derivative);
            error = std::max(error, 1e-16 * strength * per_derivative);
            per_derivative /= distance;
        }
        if (strength * criterion_.softening > allowed[0] * gap * gap) return 0;

        const double from_source = 1 / (distance - b);
        const double from_target = 1 / (distance - a);
        const double inverse_b = 1 / b;
        const double dipole_share = a / distance;
        double source_term = from_source * (a * from_source) * (a * from_source);
        double target_term = from_target * (b * from_target) * (b * from_target);
        for (int order = lowest_order; order <= sources_.matrices().order; ++order) {
            source_term *= a * from_source;
            target_term *= b * from_target;
            double multipole = powers[order + 1] * source_term;
            double local = (powers[0] + std::min(1.0, (order + 2) * dipole_share) * powers[1]) * target_term;
            bool holds = true;
            for (const double error : allowed) {
                holds &= multipole + local <= error;
                multipole *= (order + 2) * from_source;
                local *= (order + 1) * inverse_b;
            }
            if (holds) return order;
        }
        return 0;
    }

    const SourceTree& sources_;
    const BoxLevels& targets_;
    const PairCriterion& criterion_;
};

void add_near_groups(const TreeBox& leaf, const std::vector<std::uint32_t>& near, const SourceTree& sources,
                     NearPairs& pairs) {
    if (near.empty()) return;
    PointGroup group{};
    std::vector<SourceRange> ranges;
    for (std::size_t kind = 0; kind < source_kinds; ++kind) {
        group.ranges[kind] = static_cast<std::uint32_t>(pairs.ranges.size());
        if (sources.box(0).ranges[kind].count == 0) continue;
        ranges.clear();
        for (const std::uint32_t source : near) ranges.push_back(sources.box(source).ranges[kind]);
        std::erase_if(ranges, [](const SourceRange& range) { return range.count == 0; });
        std::sort(ranges.begin(), ranges.end(), [](auto& a, auto& b) { return a.first < b.first; });
        for (const SourceRange& range : ranges) {
            SourceRange* last = pairs.ranges.size() > group.ranges[kind] ? &pairs.ranges.back() : nullptr;
            if (last != nullptr && last->first + last->count == range.first) {
                last->count += range.count;
            } else {
                pairs.ranges.push_back(range);
            }
        }
    }
    group.ranges[source_kinds] = static_cast<std::uint32_t>(pairs.ranges.size());
    for (std::uint32_t done = 0; done < leaf.count; done += PointGroup::most_points) {
        group.first = leaf.first + done;
        group.count = std::min(PointGroup::most_points, leaf.count - done);
        pairs.groups.push_back(group);
    }
}

}  // namespace

Interactions find_interactions(const SourceTree& sources, const BoxLevels& targets, const PairCriterion& criterion,
                               const Workers& workers) {
    const Traversal traversal(sources, targets, criterion);
    std::vector<BoxLists> lists(targets.boxes.size());
    for (std::size_t level = 0; level < targets.levels(); ++level) {
        targets.share_level(level, workers, [&](std::uint32_t first, std::uint32_t end) {
            for (std::uint32_t box = first; box < end; ++box) {
                lists[box] =
                    traversal.sort_out(box, box == 0 ? std::vector{0U} : lists[targets.boxes[box].parent].deferred);
            }
        });
    }
    Interactions all;
    for (std::size_t box = 0; box < lists.size(); ++box) {
        all.far.insert(all.far.end(), lists[box].far.begin(), lists[box].far.end());
        add_near_groups(targets.boxes[box], lists[box].near, sources, all.near);
        lists[box] = {};
    }
    return all;
}

}  // namespace fieldsweep::field

#include "host/field/evaluators/tree/source_tree.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/field/evaluators/tree/source_nodes.hpp"

namespace fieldsweep::field {
namespace {

std::vector<TreeItem> source_items(const FieldModel& model) {
    std::vector<TreeItem> items;
    items.reserve(source_count(model));
    for (std::uint32_t i = 1; i < model.path.size(); ++i) {
        const magnetic::PathNode& node = model.path[i];
        if (node.length_squared == 0) continue;
        items.push_back({0.5 * (model.path[i - 1].end + node.end), 0.5 * std::sqrt(node.length_squared), i, 0});
    }
    for_each_bounded_kind(model, [&](const auto& records, std::size_t kind) {
        for (std::uint32_t i = 0; i < records.size(); ++i) {
            const BoundingSphere ball = bounding_sphere(shape_of(records[i]), model);
            items.push_back(
                {world_point(records[i].frame, ball.centre), ball.radius, i, static_cast<std::uint32_t>(kind)});
        }
    });
    return items;
}

/// A leaf of cheap sources holds more of them.
std::uint32_t sources_in_leaf(const FieldModel& model, const Channels& channels) {
    const double each = model.operations() / static_cast<double>(source_count(model));
    return static_cast<std::uint32_t>(std::clamp(4000 * std::sqrt(channels.count()) / each, 16.0, 192.0));
}

/// Far above the rounding of the items' coordinates, and far below any gap that matters.
double least_source_radius(std::span<const TreeItem> items) {
    double farthest = 1e-15;
    for (const TreeItem& item : items) farthest = std::max(farthest, norm(item.centre) + item.radius);
    return 1e-10 * farthest;
}

}  // namespace

Channels::Channels(const FieldModel& model, const WantedSums& wanted)
    : a(wanted.a || !model.path.empty() || !model.all<magnetic::Loop>().empty() ||
        !model.all<magnetic::Body<magnetic::Winding>>().empty()),
      v(wanted.v || !a) {}

std::size_t source_count(const FieldModel& model) {
    return model.path.size() + std::apply([](const auto&... lists) { return (lists.size() + ...); }, model.placed);
}

SourceTree::SourceTree(FieldModel& model, const Channels& channels, const Workers& workers)
    : SourceTree(model, channels, workers, source_items(model)) {}

SourceTree::SourceTree(FieldModel& model, const Channels& channels, const Workers& workers, std::vector<TreeItem> items)
    : model_(model),
      channels_(channels),
      workers_(workers),
      levels_(items, sources_in_leaf(model, channels), least_source_radius(items), workers),
      boxes_(levels_.boxes.size()) {
    reorder(items);
    for (std::size_t index = boxes_.size(); index-- > 0;) {
        const std::uint32_t child = levels_.boxes[index].child;
        if (child == 0) continue;
        const SourceBox& first = boxes_[child];
        const SourceBox& second = boxes_[child + 1];
        for (std::size_t kind = 0; kind < source_kinds; ++kind) {
            boxes_[index].ranges[kind] = {first.ranges[kind].first,
                                          first.ranges[kind].count + second.ranges[kind].count};
        }
        boxes_[index].operations = first.operations + second.operations;
    }
}

void SourceTree::reorder(std::span<TreeItem> items) {
    std::vector<std::uint32_t> leaves;
    for (std::uint32_t index = 0; index < boxes_.size(); ++index) {
        if (levels_.boxes[index].is_leaf()) leaves.push_back(index);
    }
    std::sort(leaves.begin(), leaves.end(),
              [&](auto a, auto b) { return levels_.boxes[a].first < levels_.boxes[b].first; });
    const auto items_of = [&](std::uint32_t leaf) {
        return items.subspan(levels_.boxes[leaf].first, levels_.boxes[leaf].count);
    };

    // Filaments that followed one another still do so within a leaf, and share a node.
    if (!model_.path.empty()) {
        const std::vector<magnetic::PathNode> nodes = std::exchange(model_.path, {{}});
        for (const std::uint32_t leaf : leaves) {
            const std::span<TreeItem> own = items_of(leaf);
            std::sort(own.begin(), own.end(), [](auto& a, auto& b) { return a.index < b.index; });
            const auto first = static_cast<std::uint32_t>(model_.path.size());
            for (const TreeItem& item : own) {
                if (item.kind != 0) continue;
                if (model_.path.back().end != nodes[item.index - 1].end)
                    model_.path.push_back({nodes[item.index - 1].end});
                model_.path.push_back(nodes[item.index]);
            }
            boxes_[leaf].ranges[0] = {first, static_cast<std::uint32_t>(model_.path.size()) - first};
            boxes_[leaf].operations = FieldModel::filament_operations * boxes_[leaf].ranges[0].count;
        }
    }
    for_each_bounded_kind(model_, [&](auto& records, std::size_t kind) {
        if (records.empty()) return;
        const auto before = std::exchange(records, {});
        records.reserve(before.size());
        for (const std::uint32_t leaf : leaves) {
            const auto first = static_cast<std::uint32_t>(records.size());
            for (const TreeItem& item : items_of(leaf)) {
                if (item.kind != kind) continue;
                records.push_back(before[item.index]);
                boxes_[leaf].operations += model_.operations(records.back().shape);
            }
            boxes_[leaf].ranges[kind] = {first, static_cast<std::uint32_t>(records.size()) - first};
        }
    });
    ++model_.revision;
}

void SourceTree::expand(int order, double tolerance) {
    matrices_ = translation_matrices(order);
    derivatives_ = HarmonicDerivatives(order);
    multipoles_ = Expansions(levels_.spheres, order, channels_.count());
    workers_.share(boxes_.size(), 16, [&](std::size_t first, std::size_t count) {
        for (std::size_t index = first; index < first + count; ++index) {
            if (levels_.boxes[index].is_leaf()) expand_leaf(index, tolerance);
        }
    });
    levels_.pass_on(magnetic::TranslationKind::multipole_to_multipole, matrices_, multipoles_, workers_);

    powers_.resize(boxes_.size() * (order + 2));
    for (std::size_t index = boxes_.size(); index-- > 0;) {
        if (const std::uint32_t child = levels_.boxes[index].child; child > 0) {
            boxes_[index].currents = std::hypot(boxes_[child].currents, boxes_[child + 1].currents);
            boxes_[index].dipoles = std::hypot(boxes_[child].dipoles, boxes_[child + 1].dipoles);
        }
        measure_powers(index);
    }
}

void SourceTree::expand_leaf(std::size_t index, double tolerance) {
    const magnetic::ExpansionSphere& sphere = levels_.spheres[index];
    SourceBox& box = boxes_[index];
    // The nearest far points are seldom closer than this.
    SourceNodes nodes(model_, sphere, {matrices_.order, 0.7 * sphere.radius, tolerance});
    nodes.add(box.ranges);
    box.currents = std::sqrt(nodes.currents.squares);
    box.dipoles = std::sqrt(nodes.dipoles.squares);

    double* const expansions = multipoles_.of(index);
    workers_.tree.expand(matrices_, nodes.currents.points, nodes.currents.strengths, expansions);
    if (nodes.dipoles.points.empty()) return;
    const std::size_t size = multipoles_.size();
    std::vector<double> components(3 * size);
    workers_.tree.expand(matrices_, nodes.dipoles.points, nodes.dipoles.strengths, components.data());
    // A dipole has V = m·∇(1/R) and A = m × ∇(1/R), with the gradient taken at the source.
    const auto add = [&](int component, int axis, double sign, std::size_t channel) {
        derivatives_.add_dipoles(axis, sign / sphere.radius, &components[component * size],
                                 expansions + channel * size);
    };
    for (int i = 0; i < 3; ++i) {
        if (channels_.v) add(i, i, 1, channels_.of_v());
        if (!channels_.a) continue;
        add((i + 1) % 3, (i + 2) % 3, 1, i);
        add((i + 2) % 3, (i + 1) % 3, -1, i);
    }
}

void SourceTree::measure_powers(std::size_t index) {
    const int order = matrices_.order;
    double* const powers = &powers_[index * (order + 2)];
    // A symmetric array may have no moments up to the order and large ones past it. So those are taken to be at least
    // what its sources would give if they were placed at random.
    const SourceBox& box = boxes_[index];
    powers[order + 1] = 0.02 * (box.currents + order * box.dipoles / levels_.spheres[index].radius);
    for (int n = order; n >= 0; --n) {
        double squares = 0;
        for (std::size_t channel = 0; channel < multipoles_.channels; ++channel) {
            const double* degree = multipoles_.of(index) + channel * multipoles_.size() + magnetic::real_part(n, 0);
            for (int i = 0; i <= 2 * n; ++i) squares += (i > 0 ? 2 : 1) * degree[i] * degree[i];
        }
        powers[n] = n > 0 ? std::max(std::sqrt(squares), powers[n + 1]) : std::sqrt(squares);
    }
    powers[order + 1] = powers[order] = powers[order - 1];  // every other degree may vanish
}

}  // namespace fieldsweep::field

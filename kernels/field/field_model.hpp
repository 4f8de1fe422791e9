#pragma once

// The sources of a field map as flat arrays, which the evaluators read and can copy to a GPU.

#include <array>
#include <cstdint>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "kernels/field/near_pairs.hpp"
#include "kernels/physics/magnetic/records.hpp"

namespace fieldsweep {

namespace magnetic = physics::magnetic;

/// An `Array` of each kind of placed record.
template <template <class> class Array>
using OfEachShape = std::tuple<Array<magnetic::Placed<magnetic::Loop>>, Array<magnetic::Placed<magnetic::PointDipole>>,
                               Array<magnetic::Placed<magnetic::Ball>>, Array<magnetic::Placed<magnetic::Series>>,
                               Array<magnetic::Placed<magnetic::Body<magnetic::Box>>>,
                               Array<magnetic::Placed<magnetic::Body<magnetic::Tube>>>,
                               Array<magnetic::Placed<magnetic::Body<magnetic::CylinderSegment>>>,
                               Array<magnetic::Placed<magnetic::Body<magnetic::Winding>>>,
                               Array<magnetic::Placed<magnetic::Body<magnetic::Polyhedron>>>>;

/// Calls `use(list, kind)` for each element of an OfEachShape.
template <class Lists, class Use>
void for_each_kind(Lists& lists, const Use& use) {
    std::size_t kind = 0;
    std::apply([&](auto&... each) { (use(each, ++kind), ...); }, lists);
}

static_assert(std::tuple_size_v<OfEachShape<std::type_identity_t>> + 1 == source_kinds);

/// Whether records of this type have a polarization.
template <class Record>
inline constexpr bool is_magnet = requires(Record record) {
    record.shape.polarization;
}
|| requires(Record record) { record.shape.shape.polarization; };

struct FieldModel {
    template <class Record>
    using List = std::vector<Record>;

    std::vector<magnetic::PathNode> path;  ///< all paths, one after another
    OfEachShape<List> placed;
    std::vector<magnetic::Edge> edges;
    std::vector<magnetic::SeriesOrder> orders;
    std::vector<magnetic::SeriesTerm> terms;
    std::vector<magnetic::GaussNode> panel_rule;
    std::vector<magnetic::Series> further_series;
    std::vector<std::array<Vec3, 3>> triangles;  ///< of the polyhedra, wound outwards; no kernel reads them
    double softening = 0;                        ///< as in magnetic::Tables
    std::size_t revision = 0;  ///< rises with each change after it was built, which outdates its copies

    // Whether the bodies' multipole series come with those of these quantities.
    bool has_far_gradient = false;
    bool has_far_potentials = false;

    template <class Shape>
    [[nodiscard]] List<magnetic::Placed<Shape>>& all() {
        return std::get<List<magnetic::Placed<Shape>>>(placed);
    }
    template <class Shape>
    [[nodiscard]] const List<magnetic::Placed<Shape>>& all() const {
        return std::get<List<magnetic::Placed<Shape>>>(placed);
    }

    [[nodiscard]] std::span<const magnetic::Edge> edges_of(const magnetic::Polyhedron& body) const {
        return std::span(edges).subspan(body.first_edge, body.edge_count);
    }
    [[nodiscard]] std::span<const std::array<Vec3, 3>> triangles_of(const magnetic::Polyhedron& body) const {
        return std::span(triangles).subspan(body.first_triangle, body.triangle_count);
    }

    [[nodiscard]] magnetic::Tables tables() const {
        return {edges.data(), orders.data(), terms.data(), panel_rule.data(), further_series.data(), softening};
    }

    // Arithmetic instructions for one point, counted from the formulas for a point near the source. They size
    // batches and launches, and choose the device.
    static constexpr double quantity_cost = 2;  ///< of the gradient or of the potentials, over that of B
    static constexpr double filament_operations = 35;
    static double operations(const magnetic::Loop&) { return 100; }
    static double operations(const magnetic::PointDipole&) { return 50; }
    static double operations(const magnetic::Ball&) { return 70; }
    static double operations(const magnetic::Box&) { return 500; }
    static double operations(const magnetic::Tube& tube) { return tube.section.inner_radius > 0 ? 1000 : 500; }
    static double operations(const magnetic::CylinderSegment&) { return 6000; }
    static double operations(const magnetic::Winding&) { return 8000; }
    static double operations(const magnetic::Polyhedron& body) { return 250.0 * body.edge_count; }
    template <class Shape>
    static double operations(const magnetic::Body<Shape>& body) {
        return operations(body.shape);
    }
    [[nodiscard]] double operations(const magnetic::Series& series) const {
        double count = 50;
        for (int m = 0; m < series.order_count; ++m) count += 12 + 9 * orders[series.first_order + m].term_count;
        return count;
    }
    template <class Shape>
    [[nodiscard]] double operations(const List<magnetic::Placed<Shape>>& records) const {
        double count = 0;
        for (const auto& record : records) count += operations(record.shape);
        return count;
    }
    [[nodiscard]] double operations() const {
        return filament_operations * path.size() +
               std::apply([&](const auto&... lists) { return (operations(lists) + ...); }, placed);
    }
};

}  // namespace fieldsweep

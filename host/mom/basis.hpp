#pragma once

// The basis of the method of moments. Each function is a weighted sum of the shape functions of
// kernels/physics/mom/element.hpp.

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "fieldsweep/mesh.hpp"
#include "host/geometry/spatial/proximity.hpp"
#include "host/geometry/wires/wire_network.hpp"
#include "kernels/mom/discretisation.hpp"

namespace fieldsweep::mom {

/// A triangle or a wire segment.
struct Simplex {
    std::array<Vec3, 3> corners;  ///< a segment's third is its middle
    double wire_radius = 0;       ///< zero for a triangle
    std::uint32_t origin = 0;     ///< the element of the mesh or the wires that this one is, or is a part of
    bool charged = true;          ///< false where the charges of a function's shape functions are known to cancel
    physics::Sides<int> sides{};

    [[nodiscard]] int dimension() const { return wire_radius > 0 ? 1 : 2; }
    [[nodiscard]] geometry::Ball ball() const { return geometry::ball_around(corners); }
};

/// Elements with the same key take the same branches of the kernels. Electric currents sort before magnetic ones.
using SidesKey = std::array<int, 4>;
[[nodiscard]] inline SidesKey key_of(const physics::Sides<int>& sides) {
    return {sides.magnetic, sides.front, sides.back, sides.loop};
}

struct BasisFunction {
    std::vector<LocalFunction> locals;

    /// The two elements that hold all its charge: one ampere spreads from the first and gathers in the second.
    std::optional<std::array<std::uint32_t, 2>> cells;

    /// The vertices of the mesh's edge that it crosses. Only a basis with magnetic currents has them.
    std::optional<std::array<std::uint32_t, 2>> edge{};
};

/// Stands in BasisFunction::cells for the ground, which takes up any charge.
inline constexpr std::uint32_t ground_cell = 0xffff'ffff;

struct Basis {
    /// The mesh's triangles, the wires' segments, and then any parts and copies of them.
    std::vector<Simplex> elements;
    std::vector<BasisFunction> functions;
    std::size_t loops = 0;  ///< this many functions at the front carry no charge

    std::size_t regions = 1;
    bool has_magnetic = false;
    bool has_ground = false;
    bool has_impedances = false;
    std::vector<std::array<std::uint32_t, 2>> linked_origins;  ///< different elements that an impedance couples
    std::vector<bool>
        exposed_vertices;  ///< with magnetic currents: on a rim, a junction, a material's border or the ground

    /// If false, the matrix is that of bare metal in free space, with any impedances added.
    [[nodiscard]] bool has_media() const { return regions > 1 || has_magnetic || has_ground; }

    std::uint32_t add(Simplex element, bool charged) {
        element.charged = charged;
        elements.push_back(element);
        return static_cast<std::uint32_t>(elements.size() - 1);
    }

    /// `element` itself if it has these `sides`, or else a copy that has. Each copy is made once.
    std::uint32_t with_sides(std::uint32_t element, const physics::Sides<int>& sides) {
        if (key_of(elements[element].sides) == key_of(sides)) return element;
        const auto [place, is_new] = copies.try_emplace({element, key_of(sides)}, elements.size());
        if (is_new) elements[add(elements[element], elements[element].charged)].sides = sides;
        return place->second;
    }
    std::map<std::pair<std::uint32_t, SidesKey>, std::uint32_t> copies;
};

/// The loop-tree decomposition: the same space of currents, spanned by loops and a spanning tree. At low frequency the
/// loops' part of the matrix is (k × edge)² of the rest, and survives rounding only if their charges are never formed.
[[nodiscard]] Basis loop_tree_basis(const Basis& basis);

}  // namespace fieldsweep::mom

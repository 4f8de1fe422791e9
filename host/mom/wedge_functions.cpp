// One rule serves every edge. Its triangles, and the ground if it lies there, are walls that cut the space round it
// into wedges. Each wedge has an RWG function from one of its walls to the next, which radiates into its own region
// only. Where a wall does not part a current, the wedges on its two sides share one unknown:
//
//     wall              electric  magnetic
//     interface         shared    shared
//     sheet             parted    shared, and cancels on the wall
//     opaque            parted    parted
//     metal, ground     parted    none ends there

#include "host/mom/wedge_functions.hpp"

#include <algorithm>
#include <cmath>

#include "host/geometry/join/shells.hpp"
#include "host/geometry/regions/region_map.hpp"

namespace fieldsweep::mom {
namespace {

using geometry::Face;
using geometry::Side;

struct Wall {
    std::optional<Side> side;  ///< none for the ground
    Face face = Face::metal;
    int region_after = geometry::dead_region;  ///< of the wedge between it and the next wall
};

class EdgeWedges {
public:
    EdgeWedges(const geometry::TaggedMesh& mesh, std::span<const Side> on_edge, Basis& basis)
        : basis_(basis), ends_{on_edge[0].from(mesh), on_edge[0].to(mesh)} {
        std::vector<Side> sides(on_edge.begin(), on_edge.end());
        const bool on_ground = basis.has_ground && mesh.vertices[ends_[0]].z == 0 && mesh.vertices[ends_[1]].z == 0;
        if (on_ground) {
            sort_from_ground(sides, mesh);
        } else {
            geometry::sort_round_edge(sides, mesh);
        }
        const auto region = [&](Side side, bool after) {
            return mesh.tags[side.triangle()].regions.at((side.from(mesh) == ends_[0]) == after ? 0 : 1);
        };
        if (on_ground) walls_.push_back({.region_after = region(sides[0], false)});
        for (const Side side : sides) walls_.push_back({side, mesh.tags[side.triangle()].face, region(side, true)});
    }

    void add_functions(bool magnetic) {
        const auto parts = [&](const Wall& wall) {
            return magnetic ? blocks_waves(wall.face) : wall.face != Face::interface;
        };
        // Each chain of wedges runs from one wall that parts the current to the next, or all the way round.
        std::vector<std::size_t> starts;
        for (std::size_t i = 0; i < walls_.size(); ++i) {
            if (parts(walls_[i])) starts.push_back(i);
        }
        const bool is_ring = starts.empty();
        if (is_ring) starts.push_back(0);
        std::vector<BasisFunction> chains;
        for (std::size_t i = 0; i < starts.size(); ++i) {
            const std::size_t end = i + 1 < starts.size() ? starts[i + 1] : starts[0] + walls_.size();
            const bool touches_metal = wall(starts[i]).face == Face::metal || wall(end).face == Face::metal;
            if (wall(starts[i]).region_after == geometry::dead_region || (magnetic && touches_metal)) continue;
            chains.push_back(chain(starts[i], end, magnetic));
        }
        // The sum of all wedges in one region radiates nothing.
        const bool one_region = std::all_of(walls_.begin(), walls_.end(), [&](const Wall& each) {
            return each.region_after == walls_[0].region_after;
        });
        if (one_region && chains.size() == starts.size()) chains.pop_back();
        basis_.functions.insert(basis_.functions.end(), chains.begin(), chains.end());
    }

    [[nodiscard]] bool is_plain(const geometry::TaggedMesh& mesh) const {
        return walls_.size() == 2 && walls_[0].side && walls_[1].side &&
               same_material(mesh.tags[walls_[0].side->triangle()], mesh.tags[walls_[1].side->triangle()]);
    }

private:
    void sort_from_ground(std::vector<Side>& sides, const Mesh& mesh) const {
        const Vec3& from = mesh.vertices[ends_[0]];
        const Vec3 start = cross(Vec3{0, 0, 1}, mesh.vertices[ends_[1]] - from);
        const auto angle = [&](Side side) {
            const Vec3 tip = mesh.vertices[side.opposite(mesh)] - from;
            return std::atan2(tip.z, dot(tip, start) / norm(start));
        };
        std::sort(sides.begin(), sides.end(), [&](Side a, Side b) { return angle(a) < angle(b); });
    }

    [[nodiscard]] const Wall& wall(std::size_t i) const { return walls_[i % walls_.size()]; }

    BasisFunction chain(std::size_t first, std::size_t end, bool magnetic) {
        BasisFunction function;
        bool grounded = false;
        const auto add = [&](const Wall& on, int region, double sign) {
            grounded = grounded || !on.side;
            if (!on.side || (magnetic && on.face == Face::sheet)) return;
            physics::Sides<int> sides{.front = region, .magnetic = magnetic ? 1 : 0};
            if (on.face == Face::interface) {
                // One element stands for the currents on both faces, and is counted at its front.
                const physics::Sides<int>& both = basis_.elements[on.side->triangle()].sides;
                if (both.front != region) return;
                sides.back = both.back;
            }
            const std::uint32_t element = basis_.with_sides(on.side->triangle(), sides);
            // A chain that comes round to the other face of its first wall leaves no current on it.
            if (std::erase_if(function.locals, [&](const LocalFunction& local) { return local.element == element; }) ==
                0)
                function.locals.push_back({element, (on.side->k() + 2) % 3, sign});
        };
        for (std::size_t i = first; i < end; ++i) {
            add(wall(i), wall(i).region_after, 1);
            add(wall(i + 1), wall(i).region_after, -1);
        }
        if (basis_.has_magnetic) function.edge = ends_;
        find_cells(function, grounded);
        return function;
    }

    static void find_cells(BasisFunction& function, bool grounded) {
        const std::vector<LocalFunction>& locals = function.locals;
        const bool is_pair = locals.size() == 2 && locals[0].coefficient != locals[1].coefficient;
        if (!is_pair && !(grounded && locals.size() == 1)) return;
        std::array cells{locals[0].element, is_pair ? locals[1].element : ground_cell};
        if (locals[0].coefficient < 0) std::swap(cells[0], cells[1]);
        function.cells = cells;
    }

    Basis& basis_;
    std::array<std::uint32_t, 2> ends_;
    std::vector<Wall> walls_;
};

}  // namespace

void add_wedge_functions(const geometry::TaggedMesh& mesh, Basis& basis) {
    const geometry::Topology topology(mesh);
    if (basis.has_magnetic) basis.exposed_vertices.resize(mesh.vertices.size());
    for (std::size_t edge = 0; edge < topology.edge_count(); ++edge) {
        const std::span<const Side> sides = topology.sides(edge);
        EdgeWedges wedges(mesh, sides, basis);
        wedges.add_functions(false);
        if (!basis.has_magnetic) continue;
        wedges.add_functions(true);
        if (!wedges.is_plain(mesh))
            basis.exposed_vertices[sides[0].from(mesh)] = basis.exposed_vertices[sides[0].to(mesh)] = true;
    }
}

}  // namespace fieldsweep::mom

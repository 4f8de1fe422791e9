#include "host/field/sources/polyhedron.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "host/field/sources/overlap.hpp"
#include "host/geometry/mesh/measures.hpp"
#include "host/geometry/mesh/repair.hpp"
#include "host/geometry/mesh/topology.hpp"

namespace fieldsweep::field {
namespace {

using geometry::Side;
using geometry::Topology;
using physics::magnetic::Edge;
using physics::magnetic::Flank;

bool rises(const Mesh& mesh, Side side) { return side.from(mesh) < side.to(mesh); }

/// The middle of an edge along which more triangles run one way than the other, if there is one.
std::optional<Vec3> find_gap(const Mesh& mesh, const Topology& topology) {
    for (std::size_t edge = 0; edge < topology.edge_count(); ++edge) {
        const auto sides = topology.sides(edge);
        const auto rising = std::count_if(sides.begin(), sides.end(), [&](Side side) { return rises(mesh, side); });
        if (2 * rising == std::ssize(sides)) continue;
        return 0.5 * (mesh.vertices[sides[0].from(mesh)] + mesh.vertices[sides[0].to(mesh)]);
    }
    return {};
}

struct Surface {
    std::vector<geometry::Corners> triangles;
    geometry::Extent extent;
    double volume = 0;
};

/// Whether `point` is inside, where the surface subtends a solid angle of 4π and not 0.
bool encloses(const Mesh& mesh, const Surface& surface, const Vec3& point) {
    double half_angles = 0;
    for (const geometry::Corners& corners : surface.triangles) {
        const Vec3 a = mesh.vertices[corners[0]] - point;
        const Vec3 b = mesh.vertices[corners[1]] - point;
        const Vec3 c = mesh.vertices[corners[2]] - point;
        half_angles += std::atan2(dot(a, cross(b, c)), norm(a) * norm(b) * norm(c) + norm(a) * dot(b, c) +
                                                           norm(b) * dot(c, a) + norm(c) * dot(a, b));
    }
    return std::abs(half_angles) > physics::pi;
}

bool lies_within(const Mesh& mesh, const Surface& inner, const Surface& outer) {
    const Vec3 below = inner.extent.least - outer.extent.least;
    const Vec3 above = outer.extent.most - inner.extent.most;
    if (std::min({below.x, below.y, below.z, above.x, above.y, above.z}) <= 0) return false;
    for (std::size_t i = 0; i < inner.triangles.size(); i += inner.triangles.size() / 8 + 1) {
        if (!encloses(mesh, outer, geometry::middle_of(mesh, inner.triangles[i]))) return false;
    }
    return true;
}

/// Turns every normal out of the magnet, and so into any cavity.
/// Returns whether a cavity came wound like all the bodies, and so may be a body itself.
bool orient_out_of_magnet(Mesh& mesh) {
    const Topology topology(mesh);
    std::vector<Surface> surfaces(topology.parts().size());
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
        Surface& surface = surfaces[topology.part_of(i)];
        surface.triangles.push_back(mesh.triangles[i]);
        surface.volume += geometry::cone_volume(mesh, mesh.triangles[i], mesh.vertices[surface.triangles[0][0]]);
        for (const std::uint32_t vertex : mesh.triangles[i]) surface.extent.add(mesh.vertices[vertex]);
    }
    std::vector<bool> reversed;
    bool any_cavity = false;
    for (const Surface& surface : surfaces) {
        const auto depth = std::count_if(surfaces.begin(), surfaces.end(),
                                         [&](const Surface& other) { return lies_within(mesh, surface, other); });
        reversed.push_back((surface.volume < 0) != (depth % 2 == 1));
        any_cavity = any_cavity || depth > 0;
    }
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
        if (reversed[topology.part_of(i)]) std::swap(mesh.triangles[i][1], mesh.triangles[i][2]);
    }
    return any_cavity && std::all_of(surfaces.begin(), surfaces.end(), [](const Surface& s) { return s.volume > 0; });
}

void warn_of_overlap(const Mesh& mesh, const Topology& topology, const Location& location, const Execution& execution) {
    const bool is_one_manifold = topology.parts().size() == 1 && 2 * topology.edge_count() == 3 * mesh.triangles.size();
    const std::optional<Overlap> overlap = is_one_manifold || !execution.on_warning ? std::nullopt : find_overlap(mesh);
    if (!overlap) return;
    execution.warn(location.annotate(fmt::format(
        "bodies of the mesh overlap in about {:.2g} % of its volume, around ({:.4g}, {:.4g}, {:.4g}) m, and "
        "the magnet counts twice there; unite them before exporting the mesh",
        100 * overlap->fraction, overlap->place.x, overlap->place.y, overlap->place.z)));
}

/// For each triangle, the largest one of its face, which sets the face's plane.
std::vector<std::uint32_t> find_faces(const Mesh& mesh, const Topology& topology) {
    std::vector<double> areas;
    areas.reserve(mesh.triangles.size());
    for (const geometry::Corners& corners : mesh.triangles) areas.push_back(norm(geometry::area_normal(mesh, corners)));
    std::vector<std::uint32_t> by_area(areas.size());
    std::iota(by_area.begin(), by_area.end(), 0);
    std::stable_sort(by_area.begin(), by_area.end(), [&](auto a, auto b) { return areas[a] > areas[b]; });

    constexpr std::uint32_t none = -1;
    std::vector<std::uint32_t> faces(areas.size(), none);
    for (const std::uint32_t seed : by_area) {
        if (faces[seed] != none) continue;
        faces[seed] = seed;
        const Vec3 anchor = mesh.vertices[mesh.triangles[seed][0]];
        const Vec3 normal = geometry::area_normal(mesh, mesh.triangles[seed]);
        const auto in_plane = [&](const Vec3& p) {
            return std::abs(dot(p - anchor, normal)) <=
                   2 * physics::magnetic::rounding * areas[seed] * (norm(p) + norm(anchor));
        };
        for (std::vector<std::uint32_t> open{seed}; !open.empty();) {
            const std::uint32_t triangle = open.back();
            open.pop_back();
            for (std::uint32_t k = 0; k < 3; ++k) {
                for (const Side side : topology.sides(topology.edge_of({3 * triangle + k}))) {
                    if (faces[side.triangle()] != none || !in_plane(mesh.vertices[side.opposite(mesh)])) continue;
                    faces[side.triangle()] = seed;
                    open.push_back(side.triangle());
                }
            }
        }
    }
    return faces;
}

Flank make_flank(const Mesh& mesh, const geometry::Corners& face, const Vec3& direction, const Vec3& j) {
    const Vec3 area = geometry::area_normal(mesh, face);
    const Vec3 normal = norm(area) > 0 ? area / norm(area) : Vec3{};
    return {mesh.vertices[face[0]], normal, cross(direction, normal),
            (dot(j, normal) * normal - j) / (2 * physics::pi)};
}

std::vector<Edge> list_edges(const Mesh& mesh, const Topology& topology, const Vec3& j) {
    const std::vector<std::uint32_t> faces = find_faces(mesh, topology);
    std::vector<Edge> edges;
    std::vector<Side> sides;
    for (std::size_t index = 0; index < topology.edge_count(); ++index) {
        sides.assign(topology.sides(index).begin(), topology.sides(index).end());
        std::partition(sides.begin(), sides.end(), [&](Side side) { return rises(mesh, side); });
        for (std::size_t i = 0; i < sides.size() / 2; ++i) {
            const std::uint32_t left = faces[sides[i].triangle()];
            const std::uint32_t right = faces[sides[i + sides.size() / 2].triangle()];
            Edge edge{mesh.vertices[sides[i].from(mesh)], mesh.vertices[sides[i].to(mesh)]};
            edge.length = norm(edge.end - edge.start);
            if (left == right || edge.length == 0) continue;
            const Vec3 direction = (edge.end - edge.start) / edge.length;
            edge.left = make_flank(mesh, mesh.triangles[left], direction, j);
            edge.right = make_flank(mesh, mesh.triangles[right], -direction, j);
            edge.weight =
                (dot(j, edge.left.normal) * edge.left.outward + dot(j, edge.right.normal) * edge.right.outward) /
                (4 * physics::pi);
            edges.push_back(edge);
        }
    }
    return edges;
}

}  // namespace

MagnetSurface magnet_surface(const MeshMagnet& magnet, const Location& location, const Execution& execution) {
    Mesh mesh = magnet.mesh;
    // A sound mesh is left exactly as it is, since welding would close up a very thin magnet.
    if (find_gap(mesh, Topology(mesh))) {
        const std::string repairs = geometry::repair(mesh, location).summary();
        if (!repairs.empty()) execution.note(location.annotate(repairs));
    }
    if (orient_out_of_magnet(mesh)) {
        execution.warn(location.annotate(
            "a surface lies within another and is taken for a cavity, but it faces outwards as a body does; if the two "
            "are bodies that overlap, unite them before exporting the mesh"));
    }
    const Topology topology(mesh);
    if (const std::optional<Vec3> gap = find_gap(mesh, topology)) {
        throw InputError(location,
                         fmt::format("the mesh is open, or has an inner wall, at ({:.6g}, {:.6g}, {:.6g}) m; a "
                                     "magnet needs a closed surface, and `fieldsweep mesh` lists the defects",
                                     gap->x, gap->y, gap->z));
    }
    warn_of_overlap(mesh, topology, location, execution);
    std::vector<Edge> edges = list_edges(mesh, topology, magnet.polarization);
    if (edges.empty()) throw InputError(location, "the mesh is flat; a magnet needs a closed surface around a volume");
    return {std::move(edges), std::move(mesh)};
}

}  // namespace fieldsweep::field

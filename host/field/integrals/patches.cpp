#include "host/field/integrals/patches.hpp"

#include <cmath>

#include "host/field/sources/bounds.hpp"
#include "host/geometry/gauss_rule.hpp"

namespace fieldsweep::field {
namespace {

using Kind = Patch::Kind;

/// Appends the patches of one record.
struct PatchMaker {
    const FieldModel& model;
    const magnetic::Frame& frame;
    std::vector<Patch>& patches;

    /// A whole turn about the record's own axis.
    [[nodiscard]] Patch swept(Kind kind, std::array<double, 2> rho, std::array<double, 2> z) const {
        return {.kind = kind,
                .corners = {frame.origin, frame.x_axis, frame.y_axis, frame.z_axis},
                .rho = rho,
                .z = z,
                .span = 2 * physics::pi};
    }

    void add_flat(std::array<Vec3, 4> corners, const Vec3& j) const {
        const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
        if (std::abs(dot(j, normal)) <= magnetic::rounding * norm(j) * norm(normal)) return;
        for (Vec3& corner : corners) corner = world_point(frame, corner);
        patches.push_back({Kind::flat_face, magnetic::to_world(frame, j), 0, corners});
    }

    void add_round_faces(const magnetic::Section& section, const Vec3& j, const magnetic::Direction& from,
                         double span) const {
        const auto& [inner, outer, h] = section;
        const auto add = [&](bool is_charged, std::array<double, 2> rho, std::array<double, 2> z) {
            if (!is_charged) return;
            Patch face = swept(Kind::round_face, rho, z);
            face.polarization = magnetic::to_world(frame, j);
            face.corners[1] = magnetic::to_world(frame, Vec3{from.cosine, from.sine, 0});
            face.corners[2] = magnetic::to_world(frame, Vec3{-from.sine, from.cosine, 0});
            face.span = span;
            patches.push_back(face);
        };
        const bool has_charged_walls = j.x != 0 || j.y != 0;
        add(has_charged_walls, {outer, outer}, {-h, h});
        add(j.z != 0, {outer, inner}, {h, h});
        add(has_charged_walls && inner > 0, {inner, inner}, {h, -h});
        add(j.z != 0, {inner, outer}, {-h, -h});
    }

    void operator()(const magnetic::PointDipole&) const {}
    void operator()(const magnetic::Ball&) const {}

    void operator()(const magnetic::Loop& loop) const {
        patches.push_back(swept(Kind::ring, {loop.radius, loop.radius}, {0, 0}));
        patches.back().current = 2 * loop.strength / (physics::mu0 * loop.radius * loop.radius);
    }

    void operator()(const magnetic::Winding& winding) const {
        const auto& [inner, outer, h] = winding.section;
        patches.push_back(swept(Kind::winding, {inner, inner}, {-h, h}));
        patches.back().width = outer - inner;
        patches.back().current = winding.strength / magnetic::mu0_over_4pi * (outer - inner) * 2 * h;
    }

    void operator()(const magnetic::Box& box) const {
        const std::array<Vec3, 3> half{{{box.half_size.x, 0, 0}, {0, box.half_size.y, 0}, {0, 0, box.half_size.z}}};
        for (int axis = 0; axis < 3; ++axis) {
            for (const double side : {-1.0, 1.0}) {
                const Vec3 middle = side * half[axis];
                const Vec3 u = side * half[(axis + 1) % 3];
                const Vec3& v = half[(axis + 2) % 3];
                add_flat({middle - u - v, middle + u - v, middle + u + v, middle - u + v}, box.polarization);
            }
        }
    }

    void operator()(const magnetic::Polyhedron& body) const {
        for (const auto& [a, b, c] : model.triangles_of(body)) add_flat({a, b, c, a}, body.polarization);
    }

    void operator()(const magnetic::Tube& tube) const {
        add_round_faces(tube.section, tube.polarization, {1, 0}, 2 * physics::pi);
    }

    void operator()(const magnetic::CylinderSegment& segment) const {
        add_round_faces(segment.section, segment.polarization, segment.from, segment.span);
        const auto& [inner, outer, h] = segment.section;
        for (const auto& [side, height] : {std::pair(segment.from, h), std::pair(segment.to, -h)}) {
            const Vec3 outwards{side.cosine, side.sine, 0};
            const Vec3 up{0, 0, height};
            add_flat({inner * outwards - up, outer * outwards - up, outer * outwards + up, inner * outwards + up},
                     segment.polarization);
        }
    }
};

using Polygon = std::vector<Vec3>;

/// The parts of a convex polygon on the two sides of an edge as seen along `normal`, if the edge runs through it.
std::optional<std::array<Polygon, 2>> cut_polygon(const Polygon& polygon, const Vec3& normal,
                                                  const geometry::LineSegment& edge, double slack) {
    const double length = norm(edge[1] - edge[0]);
    const Vec3 along = (edge[1] - edge[0]) / length;
    const Vec3 across = cross(normal, along);
    const auto offset_of = [&](const Vec3& corner) {
        const double offset = dot(corner - edge[0], across);
        return std::abs(offset) > slack ? offset : 0;
    };
    std::array<Polygon, 2> parts;
    double least = geometry::Extent::far;
    double most = -least;
    const auto add_to_both = [&](const Vec3& point) {
        for (Polygon& part : parts) part.push_back(point);
        least = std::min(least, dot(point - edge[0], along));
        most = std::max(most, dot(point - edge[0], along));
    };
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Vec3& next = polygon[(i + 1) % polygon.size()];
        const double here = offset_of(polygon[i]);
        const double there = offset_of(next);
        here == 0 ? add_to_both(polygon[i]) : parts[here > 0 ? 1 : 0].push_back(polygon[i]);
        if (here * there < 0) add_to_both(polygon[i] + here / (here - there) * (next - polygon[i]));
    }
    if (parts[0].size() < 3 || parts[1].size() < 3 || most <= slack || least >= length - slack) return {};
    return parts;
}

}  // namespace

PatchLine Patch::line(const std::array<double, 2>& coordinates) const {
    const auto& [a, b, c, d] = corners;
    if (kind == Kind::filament) return {a, b - a, current * (b - a)};
    if (kind == Kind::flat_face) {
        const Vec3 step = (b - a) + coordinates[0] * ((c - d) - (b - a));
        return {a + coordinates[0] * (d - a), step, cross(step, d - a), cross(step, (c - b) - (d - a))};
    }
    const double cosine = std::cos(span * coordinates[0]);
    const double sine = std::sin(span * coordinates[0]);
    const Vec3 outwards = cosine * b + sine * c;
    const Vec3 onwards = span * (cosine * c - sine * b);
    const double radius = rho[0] + width * coordinates[1];
    const Vec3 step = (rho[1] - rho[0]) * outwards + (z[1] - z[0]) * d;
    const Vec3 direction = is_face() ? cross(onwards, step) : current * onwards;
    return {a + radius * outwards + z[0] * d, step, radius * direction, (rho[1] - rho[0]) * direction};
}

double Patch::convergence(int coordinate, double gap) const {
    const auto& [a, b, c, d] = corners;
    if (!has_axis()) {
        const bool is_across = coordinate < depth();
        const double length = kind == Kind::filament ? norm(b - a)
                              : is_across            ? std::max(norm(d - a), norm(c - b))
                                                     : std::max(norm(b - a), norm(c - d));
        return geometry::gauss_convergence(length, std::min(gap, 1e8 * length));
    }
    // At a larger imaginary angle the sine and the cosine grow too fast for the bound to hold.
    constexpr double deepest = 2;
    if (coordinate == 0) {
        return geometry::gauss_convergence(span,
                                           std::min(std::log1p(gap / (std::max(rho[0], rho[1]) + width)), deepest));
    }
    if (kind == Kind::ring) return geometry::Extent::far;
    const double length = coordinate < depth() ? width : std::hypot(rho[1] - rho[0], z[1] - z[0]);
    return geometry::gauss_convergence(length, std::min(gap, 1e8 * length));
}

geometry::Extent Patch::extent() const {
    if (!has_axis()) return geometry::extent_around(std::span(corners).first(kind == Kind::filament ? 2 : 4));
    const Vec3& axis = corners[3];
    const Vec3 reach{std::hypot(axis.y, axis.z), std::hypot(axis.z, axis.x), std::hypot(axis.x, axis.y)};
    geometry::Extent bounds;
    for (std::size_t end = 0; end < 2; ++end) {
        const Vec3 centre = corners[0] + z[end] * axis;
        bounds.add({centre - (rho[end] + width) * reach, centre + (rho[end] + width) * reach});
    }
    return bounds;
}

Patch Patch::moved(const geometry::RigidMotion& motion) const {
    Patch patch = *this;
    patch.polarization = motion.turn(polarization);
    for (std::size_t i = 0; i < corners.size(); ++i) {
        patch.corners[i] = has_axis() && i > 0 ? motion.turn(corners[i]) : motion.to_world(corners[i]);
    }
    return patch;
}

std::vector<Patch> patches_of(const FieldModel& model) {
    std::vector<Patch> patches;
    for (std::size_t i = 1; i < model.path.size(); ++i) {
        const magnetic::PathNode& node = model.path[i];
        if (node.length_squared == 0) continue;
        const Vec3& start = model.path[i - 1].end;
        const double current = dot(node.moment, node.end - start) / (2 * magnetic::mu0_over_4pi * node.length_squared);
        patches.push_back({Kind::filament, {}, current, {start, node.end}});
    }
    for_each_bounded_kind(model, [&](const auto& records, std::size_t) {
        for (const auto& record : records) PatchMaker{model, record.frame, patches}(shape_of(record));
    });
    return patches;
}

void append_cut_face(const Patch& face, const std::vector<geometry::LineSegment>& edges, double reach,
                     std::vector<Patch>& patches) {
    constexpr std::size_t most_pieces = 256;
    const auto& [a, b, c, d] = face.corners;
    const Vec3 area = cross(b - a, c - a);
    const Vec3 normal = area / norm(area);
    std::vector<Polygon> pieces{d == a ? Polygon{a, b, c} : Polygon{a, b, c, d}};
    for (const geometry::LineSegment& edge : edges) {
        const double height = std::max(std::abs(dot(edge[0] - a, normal)), std::abs(dot(edge[1] - a, normal)));
        if (height > reach || norm(cross(normal, edge[1] - edge[0])) < 0.5 * norm(edge[1] - edge[0])) continue;
        for (std::size_t i = pieces.size(); i-- > 0 && pieces.size() < most_pieces;) {
            auto parts = cut_polygon(pieces[i], normal, edge, 1e-12 * norm(c - a));
            if (!parts) continue;
            pieces[i] = std::move((*parts)[0]);
            pieces.push_back(std::move((*parts)[1]));
        }
    }
    for (const Polygon& piece : pieces) {
        for (std::size_t i = 1; i + 1 < piece.size(); i += 2) {
            patches.push_back(face);
            patches.back().corners = {piece[0], piece[i], piece[i + 1], piece[(i + 2) % piece.size()]};
        }
    }
}

}  // namespace fieldsweep::field

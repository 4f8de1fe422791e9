#include "host/io/field/outlines.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/geometry/copies.hpp"
#include "host/geometry/meridian.hpp"

namespace fieldsweep::io {
namespace {

using geometry::MeridianPlace;

constexpr int steps_per_turn = 96;

void add_quadrilateral(DrawnBody& body, const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
    body.triangles.insert(body.triangles.end(), {{a, b, c}, {a, c, d}});
}

/// The polygon `profile`, turned about z between two angles in degrees. For less than a whole turn it must be convex.
DrawnBody revolved(const std::vector<MeridianPlace>& profile, double from = 0, double to = 360) {
    DrawnBody body;
    const int steps =
        static_cast<int>(std::clamp(std::ceil((to - from) / 360 * steps_per_turn), 1.0, 1.0 * steps_per_turn));
    const auto at = [&](std::size_t corner, int step) {
        return profile[corner % profile.size()].turned(geometry::sincos_degrees(from + (to - from) * step / steps));
    };
    for (std::size_t corner = 0; corner < profile.size(); ++corner) {
        const bool is_on_axis = profile[corner].rho == 0 && profile[(corner + 1) % profile.size()].rho == 0;
        for (int step = 0; step < steps && !is_on_axis; ++step)
            add_quadrilateral(body, at(corner, step), at(corner, step + 1), at(corner + 1, step + 1),
                              at(corner + 1, step));
        if (to - from >= 360) continue;
        for (const int end : {0, steps}) body.triangles.push_back({at(0, end), at(corner, end), at(corner + 1, end)});
    }
    return body;
}

std::vector<MeridianPlace> rectangle(double inner, double outer, double height) {
    return {{inner, -height / 2}, {outer, -height / 2}, {outer, height / 2}, {inner, height / 2}};
}

/// Between two latitudes in degrees.
std::vector<MeridianPlace> arc(double radius, double from, double to) {
    std::vector<MeridianPlace> places;
    for (int step = 0; step <= steps_per_turn / 2; ++step) {
        const auto [sine, cosine] = geometry::sincos_degrees(std::lerp(from, to, 2.0 * step / steps_per_turn));
        places.push_back({radius * cosine, radius * sine});
    }
    return places;
}

std::vector<Vec3> circle(double radius, double z) {
    std::vector<Vec3> points;
    for (int step = 0; step <= steps_per_turn; ++step)
        points.push_back(MeridianPlace{radius, z}.turned(geometry::sincos_degrees(360.0 * step / steps_per_turn)));
    return points;
}

/// A visitor of shapes.
struct BodyOf {
    DrawnBody operator()(const CurrentLoop& loop) const { return {.filaments = {circle(loop.radius, 0)}}; }
    DrawnBody operator()(const CurrentPath& path) const { return {.filaments = {path.points}}; }
    DrawnBody operator()(const Coil& coil) const {
        return revolved(rectangle(coil.inner_radius, coil.outer_radius, coil.height));
    }
    DrawnBody operator()(const CoilSet& set) const {
        DrawnBody body;
        for (const CurrentPath& path : set.paths) body.filaments.push_back(path.points);
        for (const auto& [loop, z] : set.circles) body.filaments.push_back(circle(loop.radius, z));
        return body;
    }
    DrawnBody operator()(const CuboidMagnet& cuboid) const {
        const auto corner = [&](int bits) {
            return Vec3{((bits & 1) - 0.5) * cuboid.size.x, ((bits >> 1 & 1) - 0.5) * cuboid.size.y,
                        ((bits >> 2) - 0.5) * cuboid.size.z};
        };
        DrawnBody body;
        for (const auto& [across, u, v] : {std::array{1, 2, 4}, std::array{2, 4, 1}, std::array{4, 1, 2}}) {
            for (const int side : {0, across})
                add_quadrilateral(body, corner(side), corner(side + u), corner(side + u + v), corner(side + v));
        }
        return body;
    }
    DrawnBody operator()(const CylinderMagnet& cylinder) const {
        return revolved(rectangle(cylinder.inner_radius, cylinder.radius, cylinder.height));
    }
    DrawnBody operator()(const CylinderSegmentMagnet& segment) const {
        return revolved(rectangle(segment.inner_radius, segment.outer_radius, segment.height), segment.from_angle,
                        segment.to_angle);
    }
    DrawnBody operator()(const SphereMagnet& sphere) const { return revolved(arc(sphere.radius, -90, 90)); }
    DrawnBody operator()(const MeshMagnet& magnet) const {
        DrawnBody body;
        const std::vector<Vec3>& vertices = magnet.mesh.vertices;
        for (const auto& [a, b, c] : magnet.mesh.triangles)
            body.triangles.push_back({vertices[a], vertices[b], vertices[c]});
        return body;
    }
    DrawnBody operator()(const Dipole&) const { return {.filaments = {{Vec3{}}}}; }
    DrawnBody operator()(const Harmonics&) const { return {}; }
};

DrawnBody placed(DrawnBody body, const geometry::RigidMotion& motion) {
    for (auto& triangle : body.triangles) {
        for (Vec3& corner : triangle) corner = motion.to_world(corner);
    }
    for (std::vector<Vec3>& filament : body.filaments) {
        for (Vec3& point : filament) point = motion.to_world(point);
    }
    return body;
}

}  // namespace

std::vector<DrawnBody> drawn_bodies(std::span<const FieldSource> sources) {
    constexpr std::size_t most_corners = 9'000'000;
    std::vector<DrawnBody> bodies;
    std::size_t corners = 0;
    for (const FieldSource& source : sources) {
        const DrawnBody body = std::visit(BodyOf{}, source.shape);
        std::size_t own = 3 * body.triangles.size();
        for (const std::vector<Vec3>& filament : body.filaments) own += filament.size();
        corners += own * std::max<std::size_t>(source.copies.size(), 1);
        if (corners > most_corners) return {};  // they would cover the picture
        geometry::for_each_copy(
            source, [&](const geometry::RigidMotion& motion, double) { bodies.push_back(placed(body, motion)); });
    }
    return bodies;
}

DrawnBody drawn_body(const Rotor& rotor, const RotorOrientation& orientation) {
    const bool is_drum = rotor.shape == Rotor::Shape::drum;
    const double latitude =
        is_drum ? std::asin(rotor.height / (2 * rotor.radius)) * 180 / std::numbers::pi : rotor.latitude_span / 2;
    std::vector<MeridianPlace> profile = arc(rotor.radius, -latitude, latitude);
    const std::vector<MeridianPlace> inner = is_drum
                                                 ? std::vector<MeridianPlace>{{rotor.inner_radius, rotor.height / 2},
                                                                              {rotor.inner_radius, -rotor.height / 2}}
                                                 : arc(rotor.inner_radius, latitude, -latitude);
    profile.insert(profile.end(), inner.begin(), inner.end());
    return placed(revolved(profile), geometry::RigidMotion({.rotation = {orientation.tilt_x, orientation.tilt_y, 0}}));
}

}  // namespace fieldsweep::io

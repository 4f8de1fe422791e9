#pragma once

// How deep a point lies in a source, given in the source's own axes. Outside, it is the distance with a minus sign.

#include <algorithm>
#include <cmath>

#include "host/geometry/spatial/proximity.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::field {

/// In the product of two shapes in directions at right angles, from the depth in each.
[[nodiscard]] inline double depth_in_product(double first, double second) {
    return first >= 0 || second >= 0 ? std::min(first, second) : -std::sqrt(first * first + second * second);
}

[[nodiscard]] inline double depth_in_annulus(const magnetic::Section& section, const Vec3& point) {
    const double rho = std::sqrt(point.x * point.x + point.y * point.y);
    const double within = section.outer_radius - rho;
    return section.inner_radius > 0 ? std::min(within, rho - section.inner_radius) : within;
}

[[nodiscard]] inline double depth_in(const magnetic::Section& section, const Vec3& point) {
    return depth_in_product(depth_in_annulus(section, point), section.half_height - std::abs(point.z));
}

[[nodiscard]] inline double depth_in(const magnetic::Tube& tube, const Vec3& point) {
    return depth_in(tube.section, point);
}
[[nodiscard]] inline double depth_in(const magnetic::Winding& coil, const Vec3& point) {
    return depth_in(coil.section, point);
}
[[nodiscard]] inline double depth_in(const magnetic::PointDipole&, const Vec3& point) { return -norm(point); }
[[nodiscard]] inline double depth_in(const magnetic::Ball& ball, const Vec3& point) {
    return ball.radius - norm(point);
}

[[nodiscard]] inline double depth_in(const magnetic::Loop& loop, const Vec3& point) {
    return depth_in(magnetic::Section{loop.radius, loop.radius, 0}, point);
}

[[nodiscard]] inline double depth_in(const magnetic::Box& box, const Vec3& point) {
    const Vec3 within = box.half_size - Vec3{std::abs(point.x), std::abs(point.y), std::abs(point.z)};
    return depth_in_product(depth_in_product(within.x, within.y), within.z);
}

[[nodiscard]] inline double depth_in(const magnetic::CylinderSegment& segment, const Vec3& point) {
    const magnetic::Section& section = segment.section;
    const Vec3 flat{point.x, point.y, 0};
    const Vec3 from{segment.from.cosine, segment.from.sine, 0};
    const Vec3 to{segment.to.cosine, segment.to.sine, 0};
    const auto distance_from = [&](const Vec3& side) {
        return geometry::distance(geometry::LineSegment{section.inner_radius * side, section.outer_radius * side},
                                  flat);
    };
    const double to_side = std::min(distance_from(from), distance_from(to));
    const bool is_past_from = cross(from, flat).z >= 0;
    const bool is_before_to = cross(flat, to).z >= 0;
    const bool is_in_wedge = segment.span <= physics::pi ? is_past_from && is_before_to : is_past_from || is_before_to;
    const double in_plane = is_in_wedge ? std::min(depth_in_annulus(section, point), to_side) : -to_side;
    return depth_in_product(in_plane, section.half_height - std::abs(point.z));
}

}  // namespace fieldsweep::field

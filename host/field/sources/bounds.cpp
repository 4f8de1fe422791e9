#include "host/field/sources/bounds.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

namespace fieldsweep::field {
namespace {

BoundingSphere sphere_of_revolution(const magnetic::Section& section) {
    const double area =
        physics::pi * (section.outer_radius - section.inner_radius) * (section.outer_radius + section.inner_radius);
    return {{}, std::hypot(section.outer_radius, section.half_height), 2 * section.half_height * area};
}

}  // namespace

BoundingSphere bounding_sphere(const magnetic::Loop& loop, const FieldModel&) { return {{}, loop.radius}; }

BoundingSphere bounding_sphere(const magnetic::PointDipole&, const FieldModel&) { return {}; }

BoundingSphere bounding_sphere(const magnetic::Ball& ball, const FieldModel&) {
    return {{}, ball.radius, 4 * physics::pi / 3 * ball.radius * ball.radius * ball.radius};
}

BoundingSphere bounding_sphere(const magnetic::Box& box, const FieldModel&) {
    return {{}, norm(box.half_size), 8 * box.half_size.x * box.half_size.y * box.half_size.z};
}

BoundingSphere bounding_sphere(const magnetic::Tube& tube, const FieldModel&) {
    return sphere_of_revolution(tube.section);
}

BoundingSphere bounding_sphere(const magnetic::Winding& winding, const FieldModel&) {
    return sphere_of_revolution(winding.section);
}

BoundingSphere bounding_sphere(const magnetic::CylinderSegment& segment, const FieldModel&) {
    const magnetic::Section& section = segment.section;
    BoundingSphere ball = sphere_of_revolution(section);
    ball.volume *= segment.span / (2 * physics::pi);
    if (segment.span >= physics::pi) return ball;
    const double middle = (section.inner_radius * std::cos(segment.span / 2) + section.outer_radius) / 2;
    ball.centre = segment_point(segment, middle, segment.span / 2);
    const double to_corner = std::max(norm(segment_point(segment, section.inner_radius, 0) - ball.centre),
                                      norm(segment_point(segment, section.outer_radius, 0) - ball.centre));
    ball.radius = std::hypot(to_corner, section.half_height);
    return ball;
}

BoundingSphere bounding_sphere(const magnetic::Polyhedron& body, const FieldModel& model) {
    const geometry::Extent bounds = extent_of(body, model);
    BoundingSphere ball{bounds.centre(), 0.5 * bounds.diagonal(), 0};
    for_each_cone(body, model, ball.centre, [&](auto&, auto&, auto&, double volume) { ball.volume += volume; });
    return ball;
}

geometry::Extent extent_of(const magnetic::Polyhedron& body, const FieldModel& model) {
    geometry::Extent bounds;
    for (const magnetic::Edge& edge : model.edges_of(body)) {
        bounds.add(edge.start);
        bounds.add(edge.end);
    }
    return bounds;
}

Vec3 segment_point(const magnetic::CylinderSegment& segment, double rho, double angle) {
    const auto turned = std::polar(rho, angle) * std::complex(segment.from.cosine, segment.from.sine);
    return {turned.real(), turned.imag(), 0};
}

}  // namespace fieldsweep::field

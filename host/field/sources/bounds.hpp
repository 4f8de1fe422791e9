#pragma once

// Where a source is. Each is given in the axes of its own record.

#include "host/geometry/spatial/extent.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::field {

/// A sphere that encloses a source.
struct BoundingSphere {
    Vec3 centre;
    double radius = 0;
    double volume = 0;  ///< of the source
};

[[nodiscard]] BoundingSphere bounding_sphere(const magnetic::Loop& loop, const FieldModel& model);
[[nodiscard]] BoundingSphere bounding_sphere(const magnetic::PointDipole& dipole, const FieldModel& model);
[[nodiscard]] BoundingSphere bounding_sphere(const magnetic::Ball& ball, const FieldModel& model);
[[nodiscard]] BoundingSphere bounding_sphere(const magnetic::Box& box, const FieldModel& model);
[[nodiscard]] BoundingSphere bounding_sphere(const magnetic::Tube& tube, const FieldModel& model);
[[nodiscard]] BoundingSphere bounding_sphere(const magnetic::Winding& winding, const FieldModel& model);
[[nodiscard]] BoundingSphere bounding_sphere(const magnetic::CylinderSegment& segment, const FieldModel& model);
[[nodiscard]] BoundingSphere bounding_sphere(const magnetic::Polyhedron& body, const FieldModel& model);

/// The box of a polyhedron's corners.
[[nodiscard]] geometry::Extent extent_of(const magnetic::Polyhedron& body, const FieldModel& model);

/// The point in z = 0 that lies `angle` radians past the first side of a cylinder segment.
[[nodiscard]] Vec3 segment_point(const magnetic::CylinderSegment& segment, double rho, double angle);

[[nodiscard]] inline Vec3 world_point(const magnetic::Frame& frame, const Vec3& point) {
    return frame.origin + magnetic::to_world(frame, point);
}

/// The shape of a record, without the multipole series that a body carries.
template <class Shape>
[[nodiscard]] const Shape& shape_of(const magnetic::Placed<Shape>& record) {
    return record.shape;
}
template <class Shape>
[[nodiscard]] const Shape& shape_of(const magnetic::Placed<magnetic::Body<Shape>>& record) {
    return record.shape.shape;
}

/// Calls `use(records, kind)` for each list of a model's placed records but that of series, which have no bounds.
template <class Model, class Use>
void for_each_bounded_kind(Model& model, const Use& use) {
    for_each_kind(model.placed, [&](auto& records, std::size_t kind) {
        if constexpr (requires { bounding_sphere(shape_of(records[0]), model); }) use(records, kind);
    });
}

/// Calls `use(a, b, c, volume)` for triangles that add up to the faces, with the volume of the cone from `apex`.
template <class Use>
void for_each_cone(const magnetic::Polyhedron& body, const FieldModel& model, const Vec3& apex, const Use& use) {
    const auto cone = [&](const Vec3& a, const Vec3& b, const Vec3& c) {
        if (!(a == b) && !(a == c)) use(a, b, c, dot(a - apex, cross(b - a, c - a)) / 6);
    };
    for (const magnetic::Edge& edge : model.edges_of(body)) {
        cone(edge.left.anchor, edge.start, edge.end);
        cone(edge.right.anchor, edge.end, edge.start);
    }
}

}  // namespace fieldsweep::field

#pragma once

#include <array>
#include <cmath>

#include "host/geometry/mesh_measures.hpp"

namespace fieldsweep::geometry {

[[nodiscard]] inline std::array<Vec3, 3> corners(const Mesh& mesh, std::size_t triangle) {
    const Corners& indices = mesh.triangles[triangle];
    return {mesh.vertices[indices[0]], mesh.vertices[indices[1]], mesh.vertices[indices[2]]};
}

[[nodiscard]] inline double angle_between(const Vec3& a, const Vec3& b) {
    return std::atan2(norm(cross(a, b)), dot(a, b));
}

[[nodiscard]] inline double area(const Mesh& mesh) {
    double sum = 0;
    for (const Corners& triangle : mesh.triangles) sum += norm(area_normal(mesh, triangle)) / 2;
    return sum;
}

/// Of a closed mesh that is wound outwards.
[[nodiscard]] inline double enclosed_volume(const Mesh& mesh) {
    double sum = 0;
    for (const Corners& triangle : mesh.triangles) sum += cone_volume(mesh, triangle, mesh.vertices.front());
    return sum;
}

}  // namespace fieldsweep::geometry

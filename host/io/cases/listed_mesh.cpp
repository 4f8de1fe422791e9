#include "host/io/cases/listed_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/common/limits.hpp"

namespace fieldsweep::io {

bool lists_mesh(const Section& keys) { return keys.has("vertices") || keys.has("triangles"); }

Mesh read_listed_mesh(const Section& keys) {
    Mesh mesh{.vertices = keys["vertices"].points()};
    for (const Vec3& vertex : mesh.vertices) {
        if (std::max({std::abs(vertex.x), std::abs(vertex.y), std::abs(vertex.z)}) > limits::coordinate)
            keys["vertices"].refuse(fmt::format("a coordinate is beyond {:g}; give metres", limits::coordinate));
    }
    const Value triangles = keys["triangles"];
    const NumberRows corners = triangles.rows({Quantity::number});
    if (corners.width != 3) triangles.refuse("give three indices for each triangle, as in [[0, 1, 2], ...]");
    mesh.triangles.resize(corners.size());
    for (std::size_t i = 0; i < corners.values.size(); ++i) {
        const double index = corners.values[i];
        if (index != std::floor(index) || index < 0 || index >= static_cast<double>(mesh.vertices.size())) {
            triangles.refuse(
                fmt::format("triangle {} has the corner {}, which is none of the {} vertices; they count "
                            "from 0",
                            i / 3, index, mesh.vertices.size()));
        }
        mesh.triangles[i / 3][i % 3] = static_cast<std::uint32_t>(index);
    }
    return mesh;
}

}  // namespace fieldsweep::io

#pragma once

#include <array>
#include <string>
#include <vector>

#include "fieldsweep/mesh.hpp"
#include "host/io/pictures/drawing.hpp"
#include "host/io/table_layout.hpp"

namespace fieldsweep::io {

/// Lines and dots of one kind, drawn over a mesh and named in its legend. Those behind it show more faintly.
struct MeshMarks {
    std::string name;
    Colour colour;
    std::vector<std::array<Vec3, 2>> segments;  ///< one of no length is a dot
};

/// A large shaded view from above at a slant, and small ones along the three axes, each with its axes and a scale bar.
[[nodiscard]] Drawing draw_mesh(const Mesh& mesh, const std::vector<MeshMarks>& marks, const std::string& title);

/// Lengthens the page by one small view, with the path of the radar round it.
void add_target_view(Drawing& page, const DrawnTarget& target);

}  // namespace fieldsweep::io

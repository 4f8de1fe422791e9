#pragma once

#include <vector>

#include "fieldsweep/field.hpp"
#include "kernels/physics/magnetic/records.hpp"

namespace fieldsweep::field {

struct MagnetSurface {
    /// Those at which it bends. Triangles in one plane make one face, with no edge between them.
    std::vector<physics::magnetic::Edge> edges;
    Mesh mesh;  ///< wound outwards
};

/// The mesh is repaired if it has to be. Throws InputError at `location` if it is still open.
[[nodiscard]] MagnetSurface magnet_surface(const MeshMagnet& magnet, const Location& location,
                                           const Execution& execution);

}  // namespace fieldsweep::field

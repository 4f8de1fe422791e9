#pragma once

#include "host/geometry/mesh/tagged_mesh.hpp"
#include "host/mom/basis.hpp"

namespace fieldsweep::mom {

/// Adds the functions for the electric and the magnetic currents of a mesh whose triangles know their regions, and
/// marks its exposed vertices. The elements of `basis` start with the triangles.
void add_wedge_functions(const geometry::TaggedMesh& mesh, Basis& basis);

}  // namespace fieldsweep::mom

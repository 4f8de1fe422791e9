#pragma once

#include "fieldsweep/mesh.hpp"
#include "host/io/case_file.hpp"

namespace fieldsweep::io {

/// Whether the table lists a mesh itself, in place of naming a file.
[[nodiscard]] bool lists_mesh(const Section& keys);

/// From the keys `vertices`, which are points, and `triangles`, which are three indices each, from 0.
[[nodiscard]] Mesh read_listed_mesh(const Section& keys);

}  // namespace fieldsweep::io

#pragma once

#include "kernels/rcs_backend.hpp"

namespace fieldsweep::mpi {

/// As runtime::Cluster::make_matrix_share says. The matrix is block-cyclic on the squarest grid of `ranks`.
[[nodiscard]] std::unique_ptr<mom::Backend> make_scalapack_share(int ranks, int threads, InstructionSet allowed);

}  // namespace fieldsweep::mpi

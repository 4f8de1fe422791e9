#pragma once

#include <vector>

#include "host/fem/curve.hpp"
#include "host/fem/mesh.hpp"

namespace fieldsweep::fem {

/// Planar results are for a unit of depth, and axisymmetric ones for the whole turn.
enum class Symmetry { planar, axial };

/// What the unknown u is.
enum class Potential {
    scalar,  ///< H = −∇u. There can be no currents.
    vector,  ///< B = curl(u ẑ) if planar, and curl(u ρ φ̂) if axisymmetric, so that the axis needs no condition
};

/// Isotropic: B is parallel to H + coercivity.
struct Material {
    Curve curve;                 ///< B(H)
    Point coercivity;            ///< A/m; only with a linear curve
    double current_density = 0;  ///< A/m² at a drive of 1, along ẑ or φ̂
};

struct FixedPotential {
    Box where;         ///< a line of the layout
    double value = 0;  ///< at a drive of 1
};

/// One number, the drive, multiplies the currents and the fixed potentials. On the rest of the boundary, the normal B
/// is zero with a scalar potential, and the tangential H is zero with a vector potential.
struct Problem {
    Symmetry symmetry = Symmetry::planar;
    Potential potential = Potential::scalar;
    Mesh mesh;
    std::vector<Material> materials;
    std::vector<FixedPotential> fixed;
};

}  // namespace fieldsweep::fem

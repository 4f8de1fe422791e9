#pragma once

// Force, torque, inductance and flux linkage of the sources of field.hpp. The integrals are adaptive, so there is no
// mesh to choose. A tolerance that is not reached gives a warning with the figure that was.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fieldsweep/field.hpp"

namespace FIELDSWEEP_PUBLIC fieldsweep {

/// The sources of one name, which move together.
struct MovingBody {
    std::string name;
    std::optional<Vec3> pivot;  ///< m; by default the position of its first source

    /// The body is turned about the pivot by `rotation`. Then it is shifted by `position`, and the pivot with it.
    std::vector<Placement> poses = std::vector<Placement>(1);
    Location location;  ///< for messages
};

/// What all other sources exert on a body, in the fixed axes.
struct Wrench {
    Vec3 force;   ///< N
    Vec3 torque;  ///< N·m, about the shifted pivot
};

struct ForceResult {
    std::vector<Wrench> wrenches;  ///< one for each pose
    FieldSummary summary;          ///< its points are the nodes of the integrals
    double estimated_error = 0;    ///< the largest of any pose, in the measure of the tolerance
};

/// The tolerance is relative to |F| + |T|/size, or to a millionth of the sum of the parts' magnitudes if they cancel.
/// The body may touch other sources. Throws InputError if it overlaps one at any pose.
[[nodiscard]] ForceResult force(std::span<const FieldSource> sources, const MovingBody& body,
                                const Execution& execution = {}, const FieldSolver& solver = {});

/// The circuits at one pose. They are the loops, paths and coils in order, with one circuit for all those of one name
/// and one for each group of a CoilSet.
struct Linkages {
    /// H, row by row. The self inductance of a filament without a wire_radius is NaN.
    std::vector<double> inductance;
    std::vector<double> flux;  ///< Wb, through each circuit from everything but itself
};

struct InductanceResult {
    std::size_t circuits = 0;
    std::vector<Linkages> poses;  ///< one for each pose of the body, or just one if there is no body
    FieldSummary summary;         ///< its points are the nodes of the integrals
    double estimated_error = 0;   ///< the largest of any entry, in the measure of the tolerance
};

/// The tolerance is relative to each entry, with the same floor as for force(). Sources may overlap.
[[nodiscard]] InductanceResult inductance(std::span<const FieldSource> sources,
                                          const std::optional<MovingBody>& body = {}, const Execution& execution = {},
                                          const FieldSolver& solver = {});

}  // namespace fieldsweep

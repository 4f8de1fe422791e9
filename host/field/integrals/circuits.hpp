#pragma once

#include <span>
#include <vector>

#include "fieldsweep/field.hpp"

namespace fieldsweep::field {

/// Loops, paths and coils in series.
struct Circuit {
    /// One filament or coil each, perhaps with copies, and with the current that it carries when the circuit has 1 A.
    std::vector<FieldSource> conductors;
    std::vector<FieldSource> as_driven;  ///< the same with their own currents
    double current = 0;                  ///< A; that of the first. If it is 0, the others may still carry some.
};

/// In the order in which they first appear. `sources` must be valid. Throws InputError if there is none, or too many.
[[nodiscard]] std::vector<Circuit> circuits_of(std::span<const FieldSource> sources);

}  // namespace fieldsweep::field

#pragma once

#include "kernels/field/evaluator.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::field {

/// Gives multipole series, for the sums that `targets` want, to each body that some of them may be far from. Most maps
/// need none, and a series costs as much as a thousand points.
void add_multipoles(FieldModel& model, const FieldTargets& targets);

/// Without those series, the rounding error of all the bodies together at up to `reach` from them: in a potential, in
/// B and in its gradient.
[[nodiscard]] std::array<double, 3> closed_form_rounding(const FieldModel& model, double reach);

}  // namespace fieldsweep::field

#pragma once

// The gradient and the potentials of harmonic models. Each follows from the field of another series, so every way of
// summing B serves them too.

#include <span>
#include <vector>

#include "fieldsweep/field.hpp"
#include "kernels/field/evaluator.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::field {

struct DerivedSeries {
    enum class Gives {
        along_x,  ///< its field is ∂B/∂x
        along_y,  ///< its field is ∂B/∂y
        a,        ///< A = r × its field
        v,        ///< V = r · its field + constant
    };

    FieldModel model;
    Gives gives;
    double constant = 0;

    /// Adds its quantity to `targets`, given its `field` at their points.
    void add_to(const FieldTargets& targets, std::span<const Vec3> field) const;
};

/// `sources` must be valid.
[[nodiscard]] std::vector<DerivedSeries> derive_series(std::span<const FieldSource> sources, const WantedSums& wanted);

}  // namespace fieldsweep::field

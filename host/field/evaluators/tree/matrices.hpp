#pragma once

// The constants of the expansions in kernels/physics/magnetic/expansions.hpp.

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/field/tree_work.hpp"

namespace fieldsweep::field {

[[nodiscard]] TranslationMatrices translation_matrices(int order);

/// The derivative of a solid harmonic along an axis is a sum of at most two of the degree below. Axes 0, 1 and 2 are x,
/// y and z, and both functions add `factor` times their result to `to`.
class HarmonicDerivatives {
public:
    explicit HarmonicDerivatives(int order);

    /// From the coefficients of the parts of each Y in a function, to those in its derivative.
    void add_derivative(int axis, double factor, const double* from, double* to) const {
        for (const Entry& entry : entries_[axis]) to[entry.lower] += factor * entry.value * from[entry.higher];
    }

    /// From the multipoles of some charges, to those of dipoles of the same strengths along the axis.
    void add_dipoles(int axis, double factor, const double* from, double* to) const {
        for (const Entry& entry : entries_[axis]) to[entry.higher] += factor * entry.value * from[entry.lower];
    }

private:
    struct Entry {
        int higher;
        int lower;
        double value;
    };

    std::array<std::vector<Entry>, 3> entries_;
};

}  // namespace fieldsweep::field

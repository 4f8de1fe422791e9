#pragma once

// M = LLᵀ for a complex symmetric matrix: Cholesky's method with complex square roots, no conjugates and no pivots.
// LAPACK does not have it. The triangle is stored as the innermost loop reads it, so nothing is ever packed.

#include <cstddef>

#include "kernels/cpu/dispatch.hpp"

namespace fieldsweep::cpu {

/// A strip is this many rows. Each of its columns in turn holds their real parts, then their imaginary parts.
inline constexpr std::size_t strip_rows = 32;
inline constexpr std::size_t strip_column = 2 * strip_rows;

/// The strips of a lower triangle, one after another, each as far as the end of its diagonal square.
struct StripTriangle {
    float* values;

    static constexpr std::size_t floats(std::size_t strips) {
        return strips * (strips + 1) / 2 * strip_rows * strip_column;
    }
    [[nodiscard]] float* strip(std::size_t index) const { return values + floats(index); }
};

/// Rows or columns, counted in strips.
struct StripRange {
    std::size_t begin;
    std::size_t end;
};

/// X is `strip`: a strip of the triangle, or 32 right-hand sides laid out as rows. L's diagonal holds 1/L.
struct CholeskyKernels {
    /// X[targets] −= X[known] L[targets, known]ᵀ. `upcoming` is the strip to be fetched into the cache meanwhile.
    void (*eliminate)(float* strip, const float* upcoming, StripTriangle, StripRange targets, StripRange known);
    /// X[range] ← X[range] L[range, range]⁻ᵀ
    void (*substitute)(float* strip, StripTriangle, StripRange range);
    /// Factors the square [range, range]. False if a pivot is zero or not finite.
    bool (*factor)(StripTriangle, StripRange range);
    /// X[targets] −= X[known] L[known, targets]
    void (*eliminate_back)(float* strip, StripTriangle, StripRange targets, StripRange known);
    /// X[range] ← X[range] L[range, range]⁻¹
    void (*substitute_back)(float* strip, StripTriangle, StripRange range);
};

FIELDSWEEP_DECLARE_KERNELS(CholeskyKernels, cholesky)

}  // namespace fieldsweep::cpu

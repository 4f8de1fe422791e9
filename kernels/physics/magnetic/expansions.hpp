#pragma once

// Multipole and local expansions of Laplace's equation, for the fast multipole method. With the solid harmonics
// Yₙₘ = rⁿ √((n−m)!/(n+m)!) Pₙᵐ exp(jmφ), and εₘ = 2 but for ε₀ = 1, the potential of charges q is
//
//     Σ εₘ Re(Mₙₘ Ȳₙₘ)/r²ⁿ⁺¹ outside them, with Mₙₘ = Σ q Yₙₘ;    or Σ εₘ Re(Lₙₘ Ȳₙₘ) within a sphere free of them.
//
// The Y of both are taken in units of the expansion's own radius. An expansion is translated in O(p³) operations, by
// turning it so that the step is along z. That turn is made of turns about z and of swaps of x and z, whose matrices
// do not depend on the step (Dehnen, Comput. Astrophys. Cosmol. 1, 1, 2014).

#include <cstddef>
#include <cstdint>

#include "kernels/physics/complex.hpp"

namespace fieldsweep::physics::magnetic {

inline constexpr int highest_expansion_order = 36;

/// Degree n starts at n², with the real parts of m = 0 to n and then the imaginary parts of m = 1 to n.
FIELDSWEEP_INLINE constexpr int expansion_size(int order) { return (order + 1) * (order + 1); }
FIELDSWEEP_INLINE constexpr int real_part(int n, int m) { return n * n + m; }
FIELDSWEEP_INLINE constexpr int imaginary_part(int n, int m) { return n * n + n + m; }

/// Yₙ₊₁ = a z Yₙ − b r² Yₙ₋₁ within an order, and Yₘ₊₁,ₘ₊₁ = sectoral (x + jy) Yₘₘ.
struct HarmonicStep {
    double a;
    double b;
    double sectoral;
};

/// Calls `use(index, value)` for each part of each Y at `point`. `steps` is indexed by real_part().
template <class T, class Use>
FIELDSWEEP_INLINE void for_each_harmonic(const HarmonicStep* steps, int order, const Vector3<T>& point,
                                         const Use& use) {
    const T r_squared = dot(point, point);
    Complex<T> sectoral{T(1), T(0)};
    for (int m = 0; m <= order; ++m) {
        T q = 1;
        T previous = 0;
        for (int n = m; n <= order; ++n) {
            use(real_part(n, m), q * sectoral.re);
            if (m > 0) use(imaginary_part(n, m), q * sectoral.im);
            const HarmonicStep& step = steps[real_part(n, m)];
            const T next = (step.a * point.z) * q - (step.b * r_squared) * previous;
            previous = q;
            q = next;
        }
        sectoral = T(steps[real_part(m, m)].sectoral) * (sectoral * Complex<T>{point.x, point.y});
    }
}

/// The matrices below are stored in bands of this many rows, column by column within a band, and padded with zeros.
inline constexpr int band_rows = 4;

/// The parts of one degree fall into four classes, real or imaginary and of even or odd m. A swap of x and z takes
/// each class to one class.
struct SwapBlock {
    std::uint32_t matrix;  ///< where it starts among the entries
    std::uint16_t rows;
    std::uint16_t columns;
    std::uint16_t first_row;  ///< counted within the degree; the next is two further on
    std::uint16_t first_column;
};

/// What a translation of one kind reads.
struct TranslationTables {
    const double* entries;
    const SwapBlock* swaps;       ///< four for each degree
    const std::uint32_t* shifts;  ///< for each m, where the matrix of a step along z starts; its first degree is m
    int order;                    ///< the highest, which sets the number of columns of those matrices
};

/// Calls `write(row, value)` with each row of the product of a matrix and the column that `read(k)` gives.
template <class T, class Read, class Write>
FIELDSWEEP_INLINE void multiply_bands(const double* matrix, int rows, int columns, int stored_columns, const Read& read,
                                      const Write& write) {
    for (int row = 0; row < rows; row += band_rows, matrix += band_rows * stored_columns) {
        T sums[band_rows] = {T(0), T(0), T(0), T(0)};
        FIELDSWEEP_DO_NOT_UNROLL
        for (int k = 0; k < columns; ++k) {
            const T value = read(k);
            FIELDSWEEP_UNROLL
            for (int i = 0; i < band_rows; ++i) sums[i] += matrix[band_rows * k + i] * value;
        }
        FIELDSWEEP_UNROLL
        for (int i = 0; i < band_rows; ++i) {
            if (row + i < rows) write(row + i, sums[i]);
        }
    }
}

/// An array whose elements are `stride` apart, so that the threads of a GPU each have one and read side by side.
template <class T>
struct Strided {
    T* first;
    std::size_t stride;

    FIELDSWEEP_INLINE T& operator[](int index) const { return first[index * stride]; }
    FIELDSWEEP_INLINE Strided operator+(int count) const { return {first + count * stride, stride}; }
};

/// The elements that translate() needs beside the expansion.
FIELDSWEEP_INLINE constexpr int translation_scratch(int order) { return 6 * (order + 1); }

/// One translation: degree j of the result is `factor` · `after`ʲ Σₙ shift(j, n) `before`ⁿ (degree n of the input).
template <class T>
struct TranslationStep {
    Vector3<T> direction;  ///< of unit length
    T before;
    T after;
    T factor;
};

/// Translates `expansion` in place. An `Array` is a pointer or a Strided.
template <class T, class Array>
FIELDSWEEP_INLINE void translate(const TranslationTables& tables, int order, const TranslationStep<T>& step,
                                 Array expansion, Array scratch) {
    // The first turn takes the step into the plane x = 0, and the second, between two swaps, takes it to z.
    const Vector3<T>& d = step.direction;
    const T rho = sqrt(d.x * d.x + d.y * d.y);
    const auto is_oblique = rho > 1e-100;
    const Complex<T> turns[2] = {{select(is_oblique, d.y / rho, T(1)), select(is_oblique, d.x / rho, T(0))},
                                 {d.z, -rho}};
    const Array powers = scratch + 2 * (order + 1);
    FIELDSWEEP_UNROLL
    for (int k = 0; k < 2; ++k) {
        Complex<T> power{T(1), T(0)};
        for (int m = 0; m <= order; ++m, power = power * turns[k]) {
            powers[4 * m + 2 * k] = power.re;
            powers[4 * m + 2 * k + 1] = power.im;
        }
    }
    const auto turn = [&](int n, Array degree, int k, double sense) {
        for (int m = 1; m <= n; ++m) {
            const Complex<T> turned = Complex<T>{powers[4 * m + 2 * k], sense * powers[4 * m + 2 * k + 1]} *
                                      Complex<T>{degree[m], degree[n + m]};
            degree[m] = turned.re;
            degree[n + m] = turned.im;
        }
    };
    const auto swap = [&](int n, Array from, Array to, const auto& scaled) {
        FIELDSWEEP_DO_NOT_UNROLL
        for (int index = 4 * n; index < 4 * n + 4; ++index) {
            const SwapBlock block = tables.swaps[index];
            multiply_bands<T>(
                tables.entries + block.matrix, block.rows, block.columns, block.columns,
                [&](int k) { return from[block.first_column + 2 * k]; },
                [&](int row, const T& value) { to[block.first_row + 2 * row] = scaled(value); });
        }
    };
    const auto tilt = [&](int n, double sense, const T& scale) {
        swap(n, expansion + n * n, scratch, [](const T& value) { return value; });
        turn(n, scratch, 1, sense);
        swap(n, scratch, expansion + n * n, [&](const T& value) { return scale * value; });
    };

    T scale = 1;
    for (int n = 1; n <= order; ++n) {
        scale *= step.before;
        turn(n, expansion + n * n, 0, 1);
        tilt(n, 1, scale);
    }
    for (int part = 1; part <= 2 * order + 1; ++part) {
        const int m = part / 2;
        const int count = order + 1 - m;
        const auto at = [&](int k) { return part % 2 == 1 ? real_part(m + k, m) : imaginary_part(m + k, m); };
        for (int k = 0; k < count; ++k) scratch[k] = expansion[at(k)];
        multiply_bands<T>(
            tables.entries + tables.shifts[m], count, count, tables.order + 1 - m, [&](int k) { return scratch[k]; },
            [&](int row, const T& value) { expansion[at(row)] = value; });
    }
    scale = step.factor;
    expansion[0] = scale * expansion[0];
    for (int n = 1; n <= order; ++n) {
        scale *= step.after;
        tilt(n, -1, scale);
        turn(n, expansion + n * n, 0, -1);
    }
}

/// The sphere of an expansion.
struct ExpansionSphere {
    Vec3 centre;
    double radius;
};

enum class TranslationKind { multipole_to_multipole, multipole_to_local, local_to_local };

/// The centres must differ.
FIELDSWEEP_INLINE TranslationStep<double> translation_step(TranslationKind kind, const ExpansionSphere& from,
                                                           const ExpansionSphere& to) {
    const Vec3 offset = to.centre - from.centre;
    const double distance = norm(offset);
    const double inverse = 1 / distance;
    if (kind == TranslationKind::multipole_to_multipole) {
        return {-inverse * offset, from.radius * inverse, distance / to.radius, 1};
    }
    if (kind == TranslationKind::local_to_local)
        return {inverse * offset, distance / from.radius, to.radius * inverse, 1};
    return {inverse * offset, from.radius * inverse, to.radius * inverse, inverse};
}

/// From one box to another, with the degrees up to `order`.
struct Translation {
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t order;
};

}  // namespace fieldsweep::physics::magnetic

#pragma once

// Spherical harmonics. The gradient of a series of solid harmonics is three such series, one degree higher or lower,
// and the host has formed them. They are polynomials in x, y and z, so nothing is divided by sin θ:
//
//     B = Re Σₘ (x + jy)ᵐ Σₙ (re + j·im)ₙₘ Qₙₘ(z, r²).
//
// That is an external field, in units of the reference radius. An internal one is the same sum at the point's image
// in the unit sphere, over r. The sum in m is Horner's, so sinᵐθ, which underflows at high degree, is never formed.

#include <algorithm>

#include "kernels/physics/complex.hpp"
#include "kernels/physics/magnetic/records.hpp"

namespace fieldsweep::physics::magnetic {

template <class T>
using ComplexVector = Complex<Vector3<T>>;

template <class T>
FIELDSWEEP_INLINE ComplexVector<T> times(const ComplexVector<T>& vector, const Complex<T>& factor) {
    return {factor.re * vector.re - factor.im * vector.im, factor.im * vector.re + factor.re * vector.im};
}

/// It may be one too high, since orders are padded.
inline int highest_degree(const Series& series, const Tables& tables) {
    int degree = 0;
    for (int m = 0; m < series.order_count; ++m) {
        degree = std::max(degree, m + tables.orders[series.first_order + m].term_count - 1);
    }
    return degree;
}

/// Where the polynomials are evaluated, and the factor on their sum.
template <class T>
struct SeriesArgument {
    Vector3<T> point;
    T r_squared;
    T factor;
};

template <class T>
FIELDSWEEP_INLINE SeriesArgument<T> series_argument(const Series& series, const Vector3<T>& point) {
    const Vector3<T> scaled = T(1 / series.radius) * point;
    const T r_squared = dot(scaled, scaled);
    if (series.external) return {scaled, r_squared, T(1)};
    const T inverse = 1 / r_squared;
    return {inverse * scaled, inverse, sqrt(inverse)};
}

/// Adds the sum over n of one order. Terms with n − m even go to `even`, and the others, which change sign with z,
/// to `odd`. The two may be the same.
template <class T>
FIELDSWEEP_INLINE void add_order(const SeriesTerm* terms, int count, double seed, const T& z, const T& r_squared,
                                 ComplexVector<T>& even, ComplexVector<T>& odd) {
    const auto add = [&](const SeriesTerm& term, const T& q, T& other, ComplexVector<T>& sum) {
        sum.re += q * as<T>(term.re);
        sum.im += q * as<T>(term.im);
        // GCC fuses the product that comes first. If that is the other one, each step waits twice as long for q.
        const T grown = (term.growth * z) * q;
        other = grown - r_squared * other;
    };
    T q_even = seed;
    T q_odd = 0;
    for (int k = 0; k < count; k += 2) {
        add(terms[k], q_even, q_odd, even);
        add(terms[k + 1], q_odd, q_even, odd);
    }
}

/// Whether a series has overflowed, as an internal one does at its centre.
template <class T>
FIELDSWEEP_INLINE auto unbounded(const Vector3<T>& b) {
    return !(abs(b.x) + abs(b.y) + abs(b.z) < 1e300);
}

template <class T>
FIELDSWEEP_INLINE Field<T> field(const Series& series, const Tables& tables, const Vector3<T>& point) {
    const SeriesArgument<T> at = series_argument(series, point);
    ComplexVector<T> sum{};
    for (int m = series.order_count - 1; m >= 0; --m) {
        const SeriesOrder order = tables.orders[series.first_order + m];
        sum = times(sum, {at.point.x, at.point.y});
        add_order(tables.terms + order.first_term, order.term_count, series.seed, at.point.z, at.r_squared, sum, sum);
    }
    const Vector3<T> b = at.factor * (T(1 / series.seed) * sum.re);
    return unless_singular(unbounded(b), b);
}

}  // namespace fieldsweep::physics::magnetic

#pragma once

// The coupling of two elements through the regions that they share, by three-point quadrature on each (PMCHWT). With
// M(k) as in element_pair.hpp and K = ∫∫ f·(∇G × f′), each region adds
//
//     | μ M(k)    K/jk₀  |   for   | the electric current |
//     | K/jk₀   −ε M(k)  |         | the magnetic current |,
//
// where J is η₀ times the electric current. The matrix is symmetric, and for metal in air it is that of the EFIE.

#include <cstddef>
#include <type_traits>

#include "kernels/physics/mom/element_pair.hpp"
#include "kernels/physics/mom/medium.hpp"

namespace fieldsweep::physics {

template <class T>
using PairEntries = Complex<PairTable<T>>;

template <class T>
FIELDSWEEP_INLINE Complex<T> entry_of(const PairEntries<T>& entries, std::size_t a, std::size_t b) {
    return {entries.re[a][b], entries.im[a][b]};
}

template <class T>
FIELDSWEEP_INLINE void add_entry(PairEntries<T>& entries, std::size_t a, std::size_t b, const Complex<T>& value) {
    entries.re[a][b] += value.re;
    entries.im[a][b] += value.im;
}

/// Sums of ∇G and of ρ × ∇G, where ρ runs from the centroid of the test element.
template <class T>
struct CurlMoments {
    Vector3<T> plain;
    Vector3<T> turning;

    FIELDSWEEP_INLINE void add(const Vector3<T>& offset, const Vector3<T>& gradient) {
        plain += gradient;
        turning += cross(offset, gradient);
    }
};

/// For ∇G = −(r − r′) × `kernel`.
template <class T>
FIELDSWEEP_INLINE CurlMoments<T> sampled_curl_moments(const PairTable<T>& kernel, const Element<T>& test,
                                                      const Element<T>& source) {
    CurlMoments<T> sums{};
    for_three([&](std::size_t q) {
        const Three<T>& row = kernel[q];
        const Vector3<T> offset = test.quadrature_scale * test.vertex_offsets[q];
        sums.add(offset, (source.quadrature_scale * (row[0] - row[2])) * source.vertex_offsets[0] +
                             (source.quadrature_scale * (row[1] - row[2])) * source.vertex_offsets[1] -
                             (row[0] + row[1] + row[2]) * (separation(test, source) + offset));
    });
    return sums;
}

/// K for each pair of shape functions. Since ∇G lies along r − r′, f′ may be taken at r in place of r′.
template <class T>
FIELDSWEEP_INLINE PairTable<T> curl_entries(const CurlMoments<T>& sums, const Element<T>& test,
                                            const Element<T>& source) {
    PairTable<T> entries;
    for_three([&](std::size_t b) {
        const Vector3<T> from_corner = separation(test, source) - source.vertex_offsets[b];
        const Vector3<T> along = sums.turning - cross(sums.plain, from_corner);
        const T common = dot(sums.turning, from_corner);
        for_three([&](std::size_t a) { entries[a][b] = common + dot(test.vertex_offsets[a], along); });
    });
    return entries;
}

/// The kernels of one pair of elements at the nine pairs of points of the rule, summed over regions.
template <class T>
class SampledKernel {
public:
    FIELDSWEEP_INLINE SampledKernel(const Element<T>& test, const Element<T>& source)
        : cap_(min(test.max_inverse_distance, source.max_inverse_distance)) {
        for_nine([&](std::size_t q, std::size_t p) {
            const Distance<T> r = distance(test, q, source, p);
            length_[q][p] = r.length;
            inverse_[q][p] = r.inverse;
        });
    }

    FIELDSWEEP_INLINE void clear() {
        values_ = {};
        charges_ = {};
    }

    /// Whether any wave gets from one element to the other.
    template <class Real>
    [[nodiscard]] FIELDSWEEP_INLINE bool reaches(const Medium<Real>& medium) const {
        if (!medium.fast_varying) return true;
        T least = length_[0][0];
        for_nine([&](std::size_t q, std::size_t p) { least = min(least, length_[q][p]); });
        return any(as<T>(medium.k.im) * least > as<T>(-deepest_reach));
    }

    /// Adds `weight` × G. Where 1/R is capped, the term −jk of its series stays whole, as in far_pair(). In a
    /// fast-varying medium that term would dwarf the true integral, so there G is made to vanish with R.
    template <class Real>
    FIELDSWEEP_INLINE void add_green(const Medium<Real>& medium, const Complex<T>& weight) {
        const bool is_lossy = medium.k.im != 0;
        Complex<T> sum{};
        for_points([&](std::size_t q, std::size_t p) {
            const T& length = length_[q][p];
            const T capped = min(inverse_[q][p], cap_);
            const Complex<T> phase = retardation(medium, length);
            const T size = is_lossy ? capped * attenuation(medium, length) : capped;
            const Complex<T> green =
                medium.fast_varying
                    ? (size * capped * length) * phase
                    : size * phase + (inverse_[q][p] - capped) * Complex<T>{as<T>(medium.k.im) * length, phase.im};
            sum += green;
            add_entry(values_, q, p, weight * green);
        });
        charges_ += weight * as<T>(medium.inverse_squared) * sum;
    }

    /// Adds `sign` × (1 + jkR) exp(−jkR)/(jk₀R³), without its static part between loops that have none.
    template <class Real>
    FIELDSWEEP_INLINE void add_gradient(const Medium<Real>& medium, const T& sign, const T& loops) {
        const bool is_lossy = medium.k.im != 0;
        const auto dynamic = loops > as<T>(bounding_loop);
        const bool any_dynamic = !medium.fast_varying && any(dynamic);
        const T weight = sign * as<T>(medium.inverse_outer);
        for_points([&](std::size_t q, std::size_t p) {
            const T& length = length_[q][p];
            const Complex<T> exponent = length * Complex<T>{as<T>(-medium.k.im), as<T>(medium.k.re)};
            Complex<T> factor = (Complex<T>{T(1), T(0)} + exponent) * retardation(medium, length);
            if (is_lossy) factor = attenuation(medium, length) * factor;
            if (any_dynamic) {
                const Complex<T> rest = less_one(factor, exponent);
                factor = {select(dynamic, rest.re, factor.re), select(dynamic, rest.im, factor.im)};
            }
            const T capped = min(inverse_[q][p], cap_);
            add_entry(values_, q, p, (weight * capped * capped * capped) * Complex<T>{factor.im, -factor.re});
        });
    }

    /// After add_green().
    [[nodiscard]] FIELDSWEEP_INLINE PairEntries<T> like_entries(const Element<T>& test,
                                                                const Element<T>& source) const {
        const auto part = [&](const PairTable<T>& kernel, const T& charges) {
            Moments<T> sums = sampled_moments(kernel, test, source);
            sums.both -= test.divergence * source.divergence * charges;
            return electric_entries(sums, test, source, T(0));
        };
        return {part(values_.re, charges_.re), part(values_.im, charges_.im)};
    }

    /// After add_gradient().
    [[nodiscard]] FIELDSWEEP_INLINE PairEntries<T> mixed_entries(const Element<T>& test,
                                                                 const Element<T>& source) const {
        return {curl_entries(sampled_curl_moments(values_.re, test, source), test, source),
                curl_entries(sampled_curl_moments(values_.im, test, source), test, source)};
    }

private:
    /// In double precision a GPU's registers cannot hold the tables, so there a real loop keeps them in local memory.
    template <class Action>
    static FIELDSWEEP_INLINE void for_points(const Action& action) {
        if constexpr (std::is_same_v<T, double>) {
            FIELDSWEEP_DO_NOT_UNROLL
            for (std::size_t q = 0; q < 3; ++q) for_three([&](std::size_t p) { action(q, p); });
        } else {
            for_nine(action);
        }
    }

    /// (1 + x) exp(−x) − 1, from the first term `whole`, or by its series where that would cancel.
    [[nodiscard]] static FIELDSWEEP_INLINE Complex<T> less_one(const Complex<T>& whole, const Complex<T>& x) {
        const auto real = [](double value) { return Complex<T>{as<T>(value), T(0)}; };
        const Complex<T> series =
            x * x *
            (real(-1.0 / 2) + x * (real(1.0 / 3) + x * (real(-1.0 / 8) + x * (real(1.0 / 30) - as<T>(1.0 / 144) * x))));
        const auto small = x.re * x.re + x.im * x.im < as<T>(0.02);
        return {select(small, series.re, whole.re - T(1)), select(small, series.im, whole.im)};
    }

    T cap_;  ///< on 1/R
    PairTable<T> length_;
    PairTable<T> inverse_;
    PairEntries<T> values_{};
    Complex<T> charges_{};  ///< the sum of the values, each region's over its k²
};

/// The matrix for each pair of shape functions. On lanes the test elements differ, and the source is the same in all.
template <class T, class Real>
FIELDSWEEP_INLINE PairEntries<T> media_pair(const Element<T>& test, const Sides<T>& test_sides,
                                            const Element<T>& source, const Sides<int>& source_sides,
                                            const Medium<Real>* media) {
    SampledKernel<T> kernel(test, source);
    const auto for_shared_regions = [&](const auto& add) {
        FIELDSWEEP_DO_NOT_UNROLL
        for (int side = 1; side >= -1; side -= 2) {
            const int region = side > 0 ? source_sides.front : source_sides.back;
            if (region == no_region) continue;
            const T sign = as<T>(side) * sign_in(test_sides, region);
            if (any(sign != T(0)) && kernel.reaches(media[region])) add(media[region], sign);
        }
    };

    const T magnetic = as<T>(source_sides.magnetic);
    const auto alike = test_sides.magnetic == magnetic;
    PairEntries<T> entries{};
    if (any(alike)) {
        for_shared_regions([&](const Medium<Real>& medium, const T& sign) {
            kernel.add_green(medium, sign * like_weight(medium, magnetic));
        });
        entries = kernel.like_entries(test, source);
        if (all(alike)) return entries;
        kernel.clear();
    }
    for_shared_regions([&](const Medium<Real>& medium, const T& sign) {
        kernel.add_gradient(medium, sign, test_sides.loop + as<T>(source_sides.loop));
    });
    const PairEntries<T> mixed = kernel.mixed_entries(test, source);
    for_nine([&](std::size_t a, std::size_t b) {
        entries.re[a][b] = select(alike, entries.re[a][b], mixed.re[a][b]);
        entries.im[a][b] = select(alike, entries.im[a][b], mixed.im[a][b]);
    });
    return entries;
}

}  // namespace fieldsweep::physics

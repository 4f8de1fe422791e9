#pragma once

// What near pairs add to media_pair(). In most regions that follows from the expansion in k of near_pair.hpp, whose
// integrals serve a whole sweep. In a fast-varying region the pair is integrated anew at each frequency.

#include <cstddef>

#include "kernels/physics/mom/media_pair.hpp"
#include "kernels/physics/mom/near_pair.hpp"
#include "kernels/physics/mom/radial_potentials.hpp"

namespace fieldsweep::physics {

/// The counterpart of electric_correction() for K, from ∇G = ∇(1/R) − (k²/2)(r − r′)/R + …. It has no charge term.
template <class Source, class T>
FIELDSWEEP_INLINE NearCorrection<T> curl_correction(const Element<T>& test, const Element<T>& source,
                                                    const RulePoint* rule, std::size_t points) {
    PairTable<T> cubes;
    PairTable<T> inverses;
    for_nine([&](std::size_t q, std::size_t p) {
        const Distance<T> r = distance(test, q, source, p);
        cubes[q][p] = -r.capped_inverse * r.capped_inverse * r.capped_inverse;
        inverses[q][p] = T(0.5) * r.length * r.length * cubes[q][p];
    });
    CurlMoments<T> constant = sampled_curl_moments(cubes, test, source);
    CurlMoments<T> quadratic = sampled_curl_moments(inverses, test, source);
    subtract_true_integral<Source>(
        test, source, rule, points, [&](const T& weight, const Vector3<T>& offset, const StaticPotentials<T>& mean) {
            constant.add(offset, -weight * mean.gradient);
            quadratic.add(
                offset, (T(0.5) * weight) * (mean.inverse * (separation(test, source) + offset) - mean.inverse_moment));
        });

    // The principal value on an element itself is zero. Its jump cancels between the two sides.
    const auto itself = coincide(test, source);
    constant = {select(itself, Vector3<T>{}, constant.plain), select(itself, Vector3<T>{}, constant.turning)};
    return {T(0), curl_entries(constant, test, source), curl_entries(quadratic, test, source)};
}

/// For the regions that are not fast-varying. `near` is electric_correction() or, between an electric and a magnetic
/// current, curl_correction().
FIELDSWEEP_INLINE PairEntries<double> expanded_terms(const NearCorrection<double>& near, const Sides<int>& test,
                                                     const Sides<int>& source, const Medium<double>* media) {
    Complex<double> charge{};
    Complex<double> constant{};
    Complex<double> quadratic{};
    for (int side = 1; side >= -1; side -= 2) {
        const int region = side > 0 ? source.front : source.back;
        if (region == no_region || media[region].fast_varying) continue;
        const Medium<double>& medium = media[region];
        const bool alike = test.magnetic == source.magnetic;
        const Complex<double> weight =
            (side * sign_in(as<double>(test), region)) *
            (alike ? like_weight(medium, as<double>(test.magnetic)) : Complex<double>{0, -medium.inverse_outer});
        charge += weight * medium.inverse_squared;
        if (alike || test.loop + source.loop <= bounding_loop) constant += weight;
        quadratic += weight * medium.k * medium.k;
    }
    PairEntries<double> terms{};
    for_nine([&](std::size_t a, std::size_t b) {
        add_entry(terms, a, b,
                  near.charge * charge + near.constant[a][b] * constant + near.quadratic[a][b] * quadratic);
    });
    return terms;
}

/// How a group of near pairs is integrated.
struct NearRule {
    const RulePoint* points;
    std::size_t count;
    bool source_is_segment;
};

/// Calls `visit(offset, weight, mean)` at each point of `rule`, which lies at `offset` from the centroid of `test`.
template <class T, class Visit>
FIELDSWEEP_INLINE void for_wave_potentials(const Element<T>& test, const Element<T>& source,
                                           const Medium<double>& medium, const NearRule& rule, const Visit& visit) {
    const T radius_squared = max(test.radius_squared, source.radius_squared);
    FIELDSWEEP_DO_NOT_UNROLL
    for (std::size_t i = 0; i < rule.count; ++i) {
        const RulePoint& at = rule.points[i];
        const Vector3<T> offset = T(at.first) * test.vertex_offsets[0] + T(at.second) * test.vertex_offsets[1];
        const Vector3<T> point = separation(test, source) + offset;
        visit(offset, T(9 * at.weight),
              rule.source_is_segment ? segment_potentials(source, medium, point, radius_squared)
                                     : triangle_potentials(source, medium, point, radius_squared));
    }
}

/// For one fast-varying medium: `sign` times the true integral, less what media_pair() gives. A `Mixed` pair has an
/// electric and a magnetic current.
template <bool Mixed, class T>
FIELDSWEEP_INLINE PairEntries<T> radial_terms(const Element<T>& test, const Element<T>& source, const T& magnetic,
                                              const T& sign, const Medium<double>& medium, const NearRule& rule) {
    PairEntries<T> exact;
    if constexpr (Mixed) {
        Complex<CurlMoments<T>> sums{};
        for_wave_potentials(test, source, medium, rule,
                            [&](const Vector3<T>& offset, const T& share, const WavePotentials<T>& mean) {
                                sums.re.add(offset, share * mean.gradient.re);
                                sums.im.add(offset, share * mean.gradient.im);
                            });
        exact = {curl_entries(sums.re, test, source), curl_entries(sums.im, test, source)};
    } else {
        Complex<Moments<T>> sums{};
        for_wave_potentials(test, source, medium, rule,
                            [&](const Vector3<T>& offset, const T& share, const WavePotentials<T>& mean) {
                                sums.re.add(offset, share * mean.green.re, share * mean.moment.re);
                                sums.im.add(offset, share * mean.green.im, share * mean.moment.im);
                            });
        const Complex<T> charges = (test.divergence * source.divergence) *
                                   (as<T>(medium.inverse_squared) * Complex<T>{sums.re.plain, sums.im.plain});
        sums.re.both -= charges.re;
        sums.im.both -= charges.im;
        exact = {electric_entries(sums.re, test, source, T(0)), electric_entries(sums.im, test, source, T(0))};
    }

    const Complex<T> weight =
        sign * (Mixed ? Complex<T>{T(0), T(-medium.inverse_outer)} : like_weight(medium, magnetic));
    SampledKernel<T> kernel(test, source);
    PairEntries<T> terms;
    if constexpr (Mixed) {
        kernel.add_gradient(medium, -sign, T(no_loop));
        terms = kernel.mixed_entries(test, source);
    } else {
        kernel.add_green(medium, T(-1) * weight);
        terms = kernel.like_entries(test, source);
    }
    for_nine([&](std::size_t a, std::size_t b) { add_entry(terms, a, b, weight * entry_of(exact, a, b)); });
    return terms;
}

/// Adds `sign` × `terms` to `sum`. Those of an element with `itself`, or with its own image, are made symmetric.
FIELDSWEEP_INLINE void add_near_terms(PairEntries<double>& sum, const PairEntries<double>& terms, double sign,
                                      bool itself) {
    for_nine([&](std::size_t a, std::size_t b) {
        add_entry(sum, a, b,
                  (sign / 2) * (entry_of(terms, a, b) + (itself ? entry_of(terms, b, a) : entry_of(terms, a, b))));
    });
}

}  // namespace fieldsweep::physics

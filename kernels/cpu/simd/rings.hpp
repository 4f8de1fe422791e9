#pragma once

// A series on rings of points: the sum over degrees once for a ring and its mirror image, with a ring in each lane,
// and then the sum over orders by FFT.

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "kernels/cpu/field/field_kernels.hpp"
#include "kernels/cpu/simd/fft.hpp"
#include "kernels/cpu/simd/lanes.hpp"
#include "kernels/physics/magnetic/series.hpp"

namespace fieldsweep::cpu {

/// As many rings as there are lanes.
class RingGroup {
public:
    using Real = Lanes<double>;
    using Value = physics::Complex<Real>;

    /// The Fourier coefficient of one order of B.
    struct Coefficient {
        magnetic::ComplexVector<Real> ring;
        magnetic::ComplexVector<Real> mirror;
    };

    /// `spectrum` has room for every order of the series, whose highest degree is `degree`.
    RingGroup(const magnetic::Series& series, int degree, std::span<const Ring> rings, Coefficient* spectrum)
        : rings_(rings), spectrum_(spectrum), seed_(series.seed) {
        Vector3<Real> point;
        double sine = 0;
        for (std::size_t lane = 0; lane < Real::size; ++lane) {
            const Ring& ring = rings[std::min(lane, rings.size() - 1)];
            point.x.set(lane, ring.rho);
            point.z.set(lane, ring.z);
            sine = std::max(sine, std::abs(ring.rho) / std::hypot(ring.rho, ring.z));
        }
        at_ = magnetic::series_argument(series, point);
        power_ = at_.factor * (1 / series.seed);
        // Past m = n sin θ a Legendre function dies away like an Airy function: by 1e-15 within this margin.
        orders_ = std::min(series.order_count, static_cast<int>(degree * (sine + 0.02)) + 100);
    }

    /// To be called for each m in rising order.
    [[gnu::flatten]] void sum_degrees(int m, const magnetic::SeriesTerm* terms, int count) {
        if (m >= orders_) return;
        magnetic::ComplexVector<Real> even{};
        magnetic::ComplexVector<Real> odd{};
        magnetic::add_order(terms, count, seed_, at_.point.z, at_.r_squared, even, odd);
        spectrum_[m] = {{power_ * (even.re + odd.re), power_ * (even.im + odd.im)},
                        {power_ * (even.re - odd.re), power_ * (even.im - odd.im)}};
        power_ *= at_.point.x;
    }

    [[gnu::flatten]] void sum_orders_directly(const RingAzimuths& azimuths) const {
        for (std::size_t i = 0; i < azimuths.count; ++i) {
            const Value direction{azimuths.directions[i].re, azimuths.directions[i].im};
            Coefficient sum{};
            for (int m = orders_ - 1; m >= 0; --m) {
                sum = {magnetic::times(sum.ring, direction) + spectrum_[m].ring,
                       magnetic::times(sum.mirror, direction) + spectrum_[m].mirror};
            }
            write(i * azimuths.stride, sum.ring.re, sum.mirror.re);
        }
    }

    /// The ring and its image are both real, so one transform serves as the real part and the other as the imaginary.
    void sum_orders_by_fft(const RingAzimuths& azimuths, LaneFft<Real>& fft,
                           std::array<std::vector<Value>, 3>& values) const {
        const std::size_t length = azimuths.roots.size();
        for (std::vector<Value>& component : values) component.assign(length, {0, 0});
        for (int m = 0; m < orders_; ++m) {
            const Value factor{0.5 * azimuths.order_factors[m].re, 0.5 * azimuths.order_factors[m].im};
            const auto [a, b] = magnetic::times(spectrum_[m].ring, factor);
            const auto [c, d] = magnetic::times(spectrum_[m].mirror, factor);
            add(values, m % length, a - d, b + c);
            add(values, (length - m % length) % length, a + d, c - b);
        }
        for (std::vector<Value>& component : values) fft.transform(component);
        for (std::size_t i = 0, k = 0; i < azimuths.count; ++i, k = k + 1 < length ? k + 1 : 0) {
            write(i * azimuths.stride, {values[0][k].re, values[1][k].re, values[2][k].re},
                  {values[0][k].im, values[1][k].im, values[2][k].im});
        }
    }

private:
    static void add(std::array<std::vector<Value>, 3>& values, std::size_t k, const Vector3<Real>& re,
                    const Vector3<Real>& im) {
        values[0][k] += {re.x, im.x};
        values[1][k] += {re.y, im.y};
        values[2][k] += {re.z, im.z};
    }

    void write(std::size_t offset, const Vector3<Real>& b, const Vector3<Real>& mirror) const {
        for (std::size_t lane = 0; lane < rings_.size(); ++lane) {
            const Ring& ring = rings_[lane];
            ring.b[offset] = {b.x[lane], b.y[lane], b.z[lane]};
            if (ring.mirror_b) ring.mirror_b[offset] = {mirror.x[lane], mirror.y[lane], mirror.z[lane]};
        }
    }

    std::span<const Ring> rings_;
    Coefficient* spectrum_;
    double seed_;
    magnetic::SeriesArgument<Real> at_;
    Real power_;  ///< ρᵐ, times the factors that all orders share
    int orders_;
};

/// The terms of one order stay in the cache while every group uses them.
inline void synthesize_rings(const magnetic::Series& series, const magnetic::Tables& tables,
                             std::span<const Ring> rings, const RingAzimuths& azimuths, std::byte* scratch) {
    [[maybe_unused]] const registers::FlushToZero flush;
    const magnetic::SeriesOrder* orders = tables.orders + series.first_order;
    const int degree = magnetic::highest_degree(series, tables);

    constexpr std::size_t lanes = RingGroup::Real::size;
    const std::size_t group_count = (rings.size() + lanes - 1) / lanes;
    static_assert(sizeof(RingGroup::Coefficient) == lanes * ring_order_bytes);
    auto* const spectra = reinterpret_cast<RingGroup::Coefficient*>(scratch);
    std::vector<RingGroup> groups;
    groups.reserve(group_count);
    for (std::size_t i = 0; i < group_count; ++i) {
        groups.emplace_back(series, degree, rings.subspan(i * lanes, std::min(lanes, rings.size() - i * lanes)),
                            spectra + i * series.order_count);
    }
    for (int m = 0; m < series.order_count; ++m) {
        // Each group also asks for its share of the next order's terms, so that none waits for memory.
        const magnetic::SeriesOrder next = orders[std::min(m + 1, series.order_count - 1)];
        for (std::size_t i = 0; i < group_count; ++i) {
            for (std::size_t k = next.term_count * i / group_count; k < next.term_count * (i + 1) / group_count; ++k) {
                __builtin_prefetch(tables.terms + next.first_term + k, 0, 2);
            }
            groups[i].sum_degrees(m, tables.terms + orders[m].first_term, orders[m].term_count);
        }
    }

    LaneFft<RingGroup::Real> fft(azimuths.roots);
    std::array<std::vector<RingGroup::Value>, 3> values;
    for (const RingGroup& group : groups) {
        if (azimuths.roots.empty()) {
            group.sum_orders_directly(azimuths);
        } else {
            group.sum_orders_by_fft(azimuths, fft, values);
        }
    }
}

}  // namespace fieldsweep::cpu

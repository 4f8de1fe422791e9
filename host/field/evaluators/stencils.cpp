#include "host/field/evaluators/stencils.hpp"

#include <array>
#include <cmath>

namespace fieldsweep::field {
namespace {

constexpr int window_taps = cpu::ShellSamples::column_taps;

/// The exponential of a semicircle, exp(β(√(1 − s²) − 1)), with s = ±1 at the ends of the taps.
double semicircle_window(double offset, int taps, double beta_per_tap) {
    const double s = 2 * offset / taps;
    return std::exp(beta_per_tap * taps * (std::sqrt(std::max(1 - s * s, 0.0)) - 1));
}

double window_weight(double offset) {
    return semicircle_window(offset, window_taps, 0.976 * physics::pi * (1 - 0.5 / window_oversampling));
}

/// Interpolates each tap's weight at Chebyshev nodes: Newton's divided differences, multiplied out.
template <class Weight>
cpu::Stencil fit_stencil(int taps, const Weight& weight) {
    constexpr int degree = cpu::Stencil::degree;
    cpu::Stencil stencil{.taps = static_cast<std::size_t>(taps)};
    std::array<double, degree + 1> x{};
    for (int i = 0; i <= degree; ++i) x[i] = std::cos(physics::pi * (i + 0.5) / (degree + 1));
    for (int tap = 0; tap < taps; ++tap) {
        const int from_floor = tap + 1 - taps / 2;
        std::array<long double, degree + 1> c{};
        for (int i = 0; i <= degree; ++i) c[i] = weight((x[i] + 1) / 2 - from_floor);
        for (int k = 1; k <= degree; ++k) {
            for (int i = degree; i >= k; --i) c[i] = (c[i] - c[i - 1]) / (static_cast<long double>(x[i]) - x[i - k]);
        }
        for (int k = degree - 1; k >= 0; --k) {
            for (int i = k; i < degree; ++i) c[i] -= x[k] * c[i + 1];
        }
        for (int i = 0; i <= degree; ++i) stencil.coefficients[degree - i][tap] = static_cast<double>(c[i]);
    }
    return stencil;
}

SincStencil fit_sinc(int oversampling, int taps) {
    // The window's spectrum may spread over the room between the highest frequency and the samples' limit.
    const double beta_per_tap = physics::pi / 2 * (1 - 1.0 / oversampling);
    return {oversampling, fit_stencil(taps, [&](double offset) {
                return std::sin(physics::pi * offset) / (physics::pi * offset) *
                       semicircle_window(offset, taps, beta_per_tap);
            })};
}

}  // namespace

const std::array<SincStencil, 3>& sinc_stencils() {
    static const std::array stencils{fit_sinc(2, 36), fit_sinc(3, 28), fit_sinc(4, 24)};
    return stencils;
}

const cpu::Stencil& window_stencil() {
    static const cpu::Stencil stencil = fit_stencil(window_taps, window_weight);
    return stencil;
}

Vec3 windowed(const Vec3* first) {
    const auto& at_middle = window_stencil().coefficients[cpu::Stencil::degree];
    Vec3 sum;
    for (int tap = 0; tap < window_taps; ++tap) sum += at_middle[tap] * first[tap];
    return sum;
}

double window_response(double frequency) {
    double sum = window_weight(0);
    for (int offset = 1; offset < window_taps / 2; ++offset)
        sum += 2 * window_weight(offset) * std::cos(frequency * offset);
    return sum;
}

}  // namespace fieldsweep::field

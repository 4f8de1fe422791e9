#pragma once

// Small problems at a wavelength of one metre, and ways to compare their answers.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "fieldsweep/rcs.hpp"
#include "host/rcs/polarisations.hpp"
#include "kernels/physics/constants.hpp"
#include "tests/support/check.hpp"
#include "tests/support/files.hpp"

namespace fieldsweep::test {

inline constexpr double metre_wave = physics::speed_of_light;  ///< Hz
inline constexpr double wave_k = 2 * std::numbers::pi;         ///< 1/m

inline const Execution on_cpu{.device = Device::cpu, .threads = 1};

inline std::vector<double> steps(double from, double to, int count) {
    std::vector<double> values(count);
    for (int i = 0; i < count; ++i) values[i] = from + (to - from) * i / (count - 1);
    return values;
}

inline RcsProblem lit(std::vector<Surface> surfaces, std::vector<Wire> wires = {}) {
    return {std::move(surfaces), std::move(wires), {metre_wave}, {{35, 80}, {20, 130, 250}}};
}

/// `parts` to each side of the icosahedron, which makes 30 parts² unknowns.
inline Surface sphere_of(double radius, int parts) {
    return {.shape = shape::Sphere{radius}, .edge = 1.2 * radius / parts};
}

/// A closed body, an open one, a wire between them and a branch on the wire, with no symmetry.
inline RcsProblem mixed_target() {
    return lit({{.shape = shape::Sphere{0.12}, .edge = 0.06},
                {.shape = shape::Plate{0.3, 0.2}, .placement = {{0.03, 0, 0.4}, {0, 0, 25}}, .edge = 0.1}},
               {{{{0, 0, 0.12}, {0, 0, 0.3}, {0.05, 0.02, 0.4}}, 0.002}, {{{0, 0, 0.2}, {0.1, 0.15, 0.22}}, 0.001}});
}

inline std::vector<Scattering> solved(const RcsProblem& problem, const Execution& execution = on_cpu) {
    return radar_cross_section(problem, execution).rows;
}

inline double peak_of(const std::vector<Scattering>& rows) {
    double peak = 0;
    for (const Scattering& row : rows) {
        for (const auto part : rcs::polarisations) peak = std::max(peak, std::abs(row.*part));
    }
    return peak;
}

/// The largest of `measure(a, b)` over all amplitudes. A NaN or a missing row is infinite.
template <class Measure>
double worst_of(const std::vector<Scattering>& a, const std::vector<Scattering>& b, const Measure& measure) {
    if (a.size() != b.size() || a.empty()) return INFINITY;
    double worst = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        for (const auto part : rcs::polarisations) {
            const double error = measure(a[i].*part, b[i].*part);
            worst = std::isnan(error) ? INFINITY : std::max(worst, error);
        }
    }
    return worst;
}

/// Of amplitude and phase together, relative to the peak of `expected`.
inline double difference(const std::vector<Scattering>& rows, const std::vector<Scattering>& expected) {
    return worst_of(rows, expected, [](auto a, auto b) { return std::abs(a - b); }) / peak_of(expected);
}

/// With both raised to `depth_db` below the peak of `expected`.
inline double difference_db(const std::vector<Scattering>& rows, const std::vector<Scattering>& expected,
                            double depth_db = 40) {
    const double floor = to_dbsm(peak_of(expected)) - depth_db;
    return worst_of(rows, expected, [&](auto a, auto b) {
        return std::abs(std::max(to_dbsm(a), floor) - std::max(to_dbsm(b), floor));
    });
}

/// The warnings of a problem that is accepted, a line each.
inline std::string warnings_of(const RcsProblem& problem) {
    std::string warnings;
    static_cast<void>(plan_rcs(
        problem, {.device = Device::cpu, .on_warning = [&](const std::string& text) { warnings += text + "\n"; }}));
    return warnings;
}

inline std::string refusal_of(const RcsProblem& problem) {
    return refusal([&] { solved(problem); });
}

}  // namespace fieldsweep::test

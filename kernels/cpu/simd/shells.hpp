#pragma once

#include <array>
#include <span>

#include "kernels/cpu/field/field_kernels.hpp"
#include "kernels/cpu/simd/lanes.hpp"

namespace fieldsweep::cpu {

/// A stencil at one position.
template <std::size_t Width>
struct Taps {
    std::size_t first;
    std::array<double, Width> weights;

    void place(const Stencil& stencil, double position) {
        using T = Lanes<double, Width / Lanes<double>::size>;
        const auto before = static_cast<std::size_t>(position);
        const T x = 2 * (position - before) - 1;
        T sum = 0;
        for (const auto& coefficients : stencil.coefficients) sum = sum * x + T::load(coefficients);
        sum.store(weights.data());
        first = before + 1 - stencil.taps / 2;
    }
};

/// Along a row the samples of a stencil are contiguous, so rows and spheres are summed first, on lanes. The queries
/// take one sphere at a time, which keeps the samples that they share in the first-level cache.
[[gnu::flatten]] inline void interpolate_samples(const ShellSamples& samples, std::span<ShellQuery> queries) {
    using Line = Lanes<double, 3 * ShellSamples::column_taps / Lanes<double>::size>;
    std::array<Taps<Stencil::most_taps>, ShellQuery::most_at_once> rows;
    std::array<Taps<ShellSamples::column_taps>, ShellQuery::most_at_once> columns;
    std::array<Line, ShellQuery::most_at_once> lines;
    for (std::size_t i = 0; i < queries.size(); ++i) {
        rows[i].place(*samples.row_stencil, queries[i].row);
        columns[i].place(*samples.column_stencil, queries[i].column);
        lines[i] = 0;
    }
    const std::size_t row_taps = samples.row_stencil->taps;
    for (std::size_t sphere = 0; sphere < samples.spheres; ++sphere) {
        for (std::size_t i = 0; i < queries.size(); ++i) {
            const Vec3* row = samples.b + (sphere * samples.rows + rows[i].first) * samples.columns + columns[i].first;
            Line sum = 0;
#pragma GCC unroll 2
            for (std::size_t tap = 0; tap < row_taps; ++tap) {
                sum += rows[i].weights[tap] * Line::load(&row[tap * samples.columns].x);
            }
            lines[i] += queries[i].sphere_weights[sphere] * sum;
        }
    }
    for (std::size_t i = 0; i < queries.size(); ++i) {
        std::array<double, Line::size> line;
        lines[i].store(line.data());
        Vec3 b;
        for (std::size_t tap = 0; tap < ShellSamples::column_taps; ++tap) {
            b += columns[i].weights[tap] * Vec3{line[3 * tap], line[3 * tap + 1], line[3 * tap + 2]};
        }
        queries[i].b = b;
    }
}

}  // namespace fieldsweep::cpu

#include "host/field/evaluators/tree/matrices.hpp"

#include <Eigen/Core>
#include <cmath>

#include "host/field/sources/solid_harmonics.hpp"
#include "host/geometry/gauss_rule.hpp"

namespace fieldsweep::field {
namespace {

using magnetic::imaginary_part;
using magnetic::real_part;
using magnetic::TranslationKind;

/// Appends the matrix of `entry(row, column)` in bands, and returns where it starts.
template <class Entry>
std::uint32_t append_bands(std::vector<double>& entries, int rows, int columns, const Entry& entry) {
    const auto start = static_cast<std::uint32_t>(entries.size());
    for (int band = 0; band < rows; band += magnetic::band_rows) {
        for (int column = 0; column < columns; ++column) {
            for (int row = band; row < band + magnetic::band_rows; ++row) {
                entries.push_back(row < rows ? entry(row, column) : 0);
            }
        }
    }
    return start;
}

/// Each Y with x and z swapped is projected on those of its degree, by a rule that is exact for their products. The
/// products within a class are even in x, y and z, so one octant of the sphere serves.
void add_swaps(TranslationMatrices& matrices) {
    const int order = matrices.order;
    const int count = order / 2 + 1;
    const std::vector<geometry::GaussPoint> heights = geometry::gauss_rule(2 * count);
    Eigen::MatrixXd plain(count * count, magnetic::expansion_size(order));
    Eigen::MatrixXd swapped(plain.rows(), plain.cols());
    for (int node = 0; node < count * count; ++node) {
        const geometry::GaussPoint height = heights[node / count];
        const double weight = 2 * height.weight / count;  // these add up to 1
        const double z = 1 - 2 * height.place;
        const double rho = std::sqrt(1 - z * z);
        const double azimuth = physics::pi / 2 * (node % count + 0.5) / count;
        const Vec3 point{rho * std::cos(azimuth), rho * std::sin(azimuth), z};
        magnetic::for_each_harmonic(matrices.steps.data(), order, point,
                                    [&](int part, double value) { plain(node, part) = weight * value; });
        magnetic::for_each_harmonic(matrices.steps.data(), order, Vec3{point.z, point.y, point.x},
                                    [&](int part, double value) { swapped(node, part) = value; });
    }
    for (int n = 0; n <= order; ++n) {
        for (const int imaginary : {0, 1}) {
            for (const int parity : {0, 1}) {
                // The imaginary parts start at m = 1.
                const auto first_order = [&](int m) { return imaginary == 1 && m % 2 == 0 ? 2 : m % 2; };
                const int row_m = first_order(parity);
                const int column_m = first_order(n + parity + imaginary);
                const int rows = (n - row_m + 2) / 2;
                const int columns = (n - column_m + 2) / 2;
                const int offset = imaginary * n;
                const auto entry = [&](int row, int column) {
                    const int m = column_m + 2 * column;
                    return (2 * n + 1) * (m > 0 ? 2 : 1) *
                           swapped.col(n * n + offset + row_m + 2 * row).dot(plain.col(n * n + offset + m));
                };
                matrices.swaps.push_back({append_bands(matrices.entries, rows, columns, entry),
                                          static_cast<std::uint16_t>(rows), static_cast<std::uint16_t>(columns),
                                          static_cast<std::uint16_t>(offset + row_m),
                                          static_cast<std::uint16_t>(offset + column_m)});
            }
        }
    }
}

/// What degree n of order m gives to degree j, in a step of 1 along z.
double shift_entry(TranslationKind kind, int m, int j, int n, const std::vector<double>& factorials) {
    const auto scale = [&](int degree) { return std::sqrt(factorials[degree - m] * factorials[degree + m]); };
    if (kind == TranslationKind::multipole_to_local) {
        return ((j + m) % 2 == 0 ? 1 : -1) * factorials[n + j] / (scale(n) * scale(j));
    }
    if (kind == TranslationKind::local_to_local) std::swap(j, n);
    return j < n ? 0 : scale(j) / (scale(n) * factorials[j - n]);
}

}  // namespace

TranslationMatrices translation_matrices(int order) {
    TranslationMatrices matrices{order};
    matrices.steps.resize(magnetic::expansion_size(order));
    for (int n = 0; n <= order; ++n) {
        for (int m = 0; m <= n; ++m) {
            const DegreeStep step = degree_step(n + 1, m);
            matrices.steps[real_part(n, m)] = {step.a, step.b, order_step(m + 1)};
        }
    }
    add_swaps(matrices);

    std::vector<double> factorials{1};
    for (int k = 1; k <= 2 * order; ++k) factorials.push_back(k * factorials.back());
    for (std::size_t kind = 0; kind < matrices.shifts.size(); ++kind) {
        for (int m = 0; m <= order; ++m) {
            const auto entry = [&](int row, int column) {
                return shift_entry(static_cast<TranslationKind>(kind), m, m + row, m + column, factorials);
            };
            matrices.shifts[kind].push_back(append_bands(matrices.entries, order + 1 - m, order + 1 - m, entry));
        }
    }
    return matrices;
}

// ∂x − j∂y lowers the order of a Y, and ∂x + j∂y raises it and changes its sign.
HarmonicDerivatives::HarmonicDerivatives(int order) {
    for (int n = 1; n <= order; ++n) {
        for (int m = 0; m <= n; ++m) {
            // Adds that the derivative of Yₙₘ holds `value` times the Y of order k, times j if `is_imaginary`.
            const auto add = [&](int axis, int k, double value, bool is_imaginary) {
                if (k < 0 || k >= n) return;
                std::vector<Entry>& entries = entries_[axis];
                if (!is_imaginary) entries.push_back({real_part(n, m), real_part(n - 1, k), value});
                if (!is_imaginary && m > 0 && k > 0)
                    entries.push_back({imaginary_part(n, m), imaginary_part(n - 1, k), value});
                if (is_imaginary && k > 0) entries.push_back({real_part(n, m), imaginary_part(n - 1, k), -value});
                if (is_imaginary && m > 0) entries.push_back({imaginary_part(n, m), real_part(n - 1, k), value});
            };
            const double raising = (m == 0 ? 1 : 0.5) * std::sqrt((n - m) * std::max(n - m - 1.0, 0.0));
            const double lowering = 0.5 * std::sqrt((n + m) * (n + m - 1.0));
            add(0, m + 1, -raising, false);
            add(0, m - 1, lowering, false);
            add(1, m + 1, raising, true);
            add(1, m - 1, lowering, true);
            add(2, m, std::sqrt((n - m) * (n + m)), false);
        }
    }
}

}  // namespace fieldsweep::field

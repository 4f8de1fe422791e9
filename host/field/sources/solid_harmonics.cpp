#include "host/field/sources/solid_harmonics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/cpu/huge_pages.hpp"

namespace fieldsweep::field {
namespace {

/// Square roots of whole numbers. Every factor here is a product of them, and a model may have millions of terms.
class Roots {
public:
    Roots() {
        for (std::size_t k = 0; k < root_.size(); ++k) {
            root_[k] = std::sqrt(static_cast<double>(k));
            inverse_[k] = k > 0 ? 1 / root_[k] : 0;
        }
    }

    /// √(ij), which is zero if either is negative.
    [[nodiscard]] double of(int i, int j) const { return i > 0 && j > 0 ? root_[i] * root_[j] : 0; }
    [[nodiscard]] double inverse_of(int i, int j) const { return inverse_[i] * inverse_[j]; }

private:
    std::array<double, 2 * Harmonics::highest_degree + 16> root_{};
    decltype(root_) inverse_{};
};

const Roots& roots() {
    static const Roots table;
    return table;
}

/// P/sinᵐθ grows up to 1.618 to the power of the degree. Starting the recurrence at this value keeps it below 2⁹⁰⁰.
double seed_for(int degree) { return std::ldexp(1, -std::max(0, degree * 7 / 10 - 900)); }

}  // namespace

double over_schmidt(Harmonics::Normalization normalization, int n) {
    if (normalization == Harmonics::Normalization::schmidt) return 1;
    const double four_pi = roots().of(2 * n + 1, 1);
    return normalization == Harmonics::Normalization::four_pi ? four_pi : four_pi * std::numbers::inv_sqrtpi / 2;
}

DegreeStep degree_step(int n, int m) {
    const Roots& root = roots();
    const double inverse = root.inverse_of(n - m, n + m);
    return {(2 * n - 1) * inverse, root.of(n - m - 1, n + m - 1) * inverse};
}

double order_step(int m) { return std::sqrt((2.0 * m - 1) / (2.0 * m)); }

SolidHarmonics::SolidHarmonics(const Harmonics& harmonics) : external_(harmonics.kind == Harmonics::Kind::external) {
    std::vector<int> lengths;
    for (const Harmonics::Term& term : harmonics.terms) {
        if (term.g == 0 && term.h == 0) continue;
        if (term.m >= std::ssize(lengths)) lengths.resize(term.m + 1);
        lengths[term.m] = std::max(lengths[term.m], term.n - term.m + 1);
    }
    for (const int length : lengths) orders_.emplace_back(length);
    for (const Harmonics::Term& term : harmonics.terms) {
        const double factor = over_schmidt(harmonics.normalization, term.n) * (term.m > 0 ? std::numbers::sqrt2 : 1);
        add(term.n, term.m, factor * Coefficient(term.g, -term.h));
    }
}

void SolidHarmonics::add(int n, int m, Coefficient value) {
    if (value == 0.0) return;
    if (m >= std::ssize(orders_)) orders_.resize(m + 1);
    if (n - m >= std::ssize(orders_[m])) orders_[m].resize(n - m + 1);
    orders_[m][n - m] += m == 0 ? value.real() : value;
}

inline SolidHarmonics::Coefficient SolidHarmonics::at(int n, int m) const {
    const bool held = m >= 0 && m < std::ssize(orders_) && n >= m && n - m < std::ssize(orders_[m]);
    return held ? orders_[m][n - m] : 0;
}

int SolidHarmonics::gradient_degree(int m) const {
    int degree = -1;
    for (int from = std::max(m - 1, 0); from <= m + 1 && from < std::ssize(orders_); ++from) {
        const int length = static_cast<int>(orders_[from].size());
        if (length > 0) degree = std::max(degree, from + length - 1 + (external_ ? -1 : 1));
    }
    return degree;
}

// ∂x + j∂y raises the order and ∂x − j∂y lowers it. Lowering order 0 gives the conjugate of raising it, which doubles
// that term.
inline std::array<SolidHarmonics::Coefficient, 3> SolidHarmonics::gradient(int n, int m) const {
    const Roots& root = roots();
    const int from = external_ ? n + 1 : n - 1;
    const double raising = external_ ? root.of(n - m + 2, n - m + 1) : root.of(n + m - 1, n + m);
    const double lowering = external_ ? root.of(n + m + 2, n + m + 1) : root.of(n - m - 1, n - m);
    const double axial = external_ ? root.of(n + m + 1, n - m + 1) : -root.of(n + m, n - m);
    const Coefficient raised = (m == 1 ? -1 : -0.5) * raising * at(from, m - 1);
    const Coefficient lowered = 0.5 * lowering * at(from, m + 1);
    const Coefficient difference = raised - lowered;
    return {raised + lowered, Coefficient(difference.imag(), -difference.real()), axial * at(from, m)};
}

SolidHarmonics SolidHarmonics::derivative(const Vec3& direction) const {
    SolidHarmonics result(external_);
    for (int m = 0; m <= std::ssize(orders_); ++m) {
        for (int n = gradient_degree(m); n >= m; --n) {
            const auto [x, y, z] = gradient(n, m);
            result.add(n, m, direction.x * x + direction.y * y + direction.z * z);
        }
    }
    return result;
}

// Writing Yₙ = γₙQₙ with γₙ = bₙγₙ₋₂ leaves one factor in the recurrence, and γ goes into the coefficients.
magnetic::Series SolidHarmonics::append_field(double radius, FieldModel& model) const {
    magnetic::Series series{.radius = radius, .first_order = model.orders.size(), .external = external_};
    series.order_count = static_cast<int>(orders_.size()) + 1;
    std::size_t total = model.terms.size();
    int degree = 0;
    for (int m = 0; m < series.order_count; ++m) {
        const int count = std::max(gradient_degree(m) - m + 2, 0) / 2 * 2;
        model.orders.push_back({total, count});
        total += count;
        degree = std::max(degree, gradient_degree(m));
    }
    series.seed = seed_for(degree);
    if (model.terms.empty()) cpu::reserve_huge(model.terms, total);

    double sectoral = 1;
    for (int m = 0; m < series.order_count; ++m) {
        if (m > 0) sectoral *= order_step(m);
        double gamma = sectoral;
        double previous_gamma = sectoral;
        for (int n = m; n < m + model.orders[series.first_order + m].term_count; ++n) {
            const DegreeStep step = degree_step(n + 1, m);
            const double next_gamma = n == m ? sectoral : step.b * previous_gamma;
            const auto [x, y, z] = gradient(n, m);
            model.terms.push_back({step.a * gamma / next_gamma, -gamma * Vec3{x.real(), y.real(), z.real()},
                                   -gamma * Vec3{x.imag(), y.imag(), z.imag()}});
            previous_gamma = gamma;
            gamma = next_gamma;
        }
    }
    return series;
}

}  // namespace fieldsweep::field

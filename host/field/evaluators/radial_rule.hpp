#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "kernels/cpu/field/field_kernels.hpp"

namespace fieldsweep::field {

/// Interpolation between spheres at Chebyshev nodes in u = log r, of fields that vary as exp(ku) with k from 0 to
/// `extreme_rate`. It is a polynomial in exp(δu), and so is exact for as many evenly spaced k as there are spheres.
class RadialRule {
public:
    using SphereValues = std::array<double, cpu::ShellSamples::most_spheres>;

    RadialRule(double lowest, double highest, double extreme_rate)
        : middle_((lowest + highest) / 2), half_width_((highest - lowest) / 2) {
        while (count_ < nodes_.size() && error(std::abs(extreme_rate) * half_width_) > 1e-13) ++count_;
        if (count_ > 1) rate_step_ = extreme_rate / (count_ - 1.0);
        for (std::size_t k = 0; k < count_; ++k) nodes_[k] = variable(log_radius(k));
        for (std::size_t k = 0; k < count_; ++k) {
            scales_[k] = 1;
            for (std::size_t j = 0; j < count_; ++j) scales_[k] /= j == k ? 1 : nodes_[k] - nodes_[j];
        }
    }

    [[nodiscard]] std::size_t spheres() const { return count_; }
    [[nodiscard]] double log_radius(std::size_t sphere) const {
        return middle_ + half_width_ * std::cos(physics::pi * (sphere + 0.5) / count_);
    }

    [[nodiscard]] SphereValues weights(double u) const {
        SphereValues weights{};
        const double x = variable(u);
        double product = 1;
        for (std::size_t k = 0; k < count_; product *= x - nodes_[k++]) weights[k] = product * scales_[k];
        product = 1;
        for (std::size_t k = count_; k-- > 0; product *= x - nodes_[k]) weights[k] *= product;
        return weights;
    }

private:
    [[nodiscard]] double variable(double u) const { return std::expm1(rate_step_ * (u - middle_)); }

    /// For the worst k, which lies within the first step. `spread` is the extreme rate times the half width.
    [[nodiscard]] double error(double spread) const {
        if (count_ == 1) return spread;
        double bound = 2;
        for (std::size_t k = 0; k < count_; ++k) bound *= spread / (count_ - 1.0) * std::abs(k - 0.3) / (2 * (k + 1.0));
        return bound;
    }

    double middle_;
    double half_width_;
    double rate_step_ = 0;
    std::size_t count_ = 1;
    SphereValues nodes_{};
    SphereValues scales_{};
};

}  // namespace fieldsweep::field

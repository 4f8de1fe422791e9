#pragma once

#include <array>
#include <complex>
#include <vector>

#include "fieldsweep/field.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::field {

/// A potential Re Σ cₙₘ Yₙₘ over m ≥ 0, in units of its reference radius. With C = √((n−m)!/(n+m)!) Pₙᵐ exp(jmφ), Y
/// is rⁿC if it is external and C/rⁿ⁺¹ if not. The derivative of a Y is a sum of at most two of its neighbours.
class SolidHarmonics {
public:
    using Coefficient = std::complex<double>;

    explicit SolidHarmonics(bool external) : external_(external) {}

    /// V/a, whose gradient in these units is that of V.
    explicit SolidHarmonics(const Harmonics& harmonics);

    void add(int n, int m, Coefficient value);

    /// The derivative along `direction`.
    [[nodiscard]] SolidHarmonics derivative(const Vec3& direction) const;

    /// With each degree n multiplied by `factor(n)`.
    template <class Factor>
    [[nodiscard]] SolidHarmonics by_degree(const Factor& factor) const {
        SolidHarmonics result = *this;
        for (std::size_t m = 0; m < orders_.size(); ++m) {
            for (std::size_t k = 0; k < orders_[m].size(); ++k) result.orders_[m][k] *= factor(static_cast<int>(m + k));
        }
        return result;
    }

    /// Appends the series of B = −∇ of this potential to the tables of `model`.
    [[nodiscard]] magnetic::Series append_field(double radius, FieldModel& model) const;

private:
    [[nodiscard]] Coefficient at(int n, int m) const;

    /// The highest degree in order m of the gradient; below m if it has none.
    [[nodiscard]] int gradient_degree(int m) const;

    /// The coefficients of Yₙₘ in the three derivatives.
    [[nodiscard]] std::array<Coefficient, 3> gradient(int n, int m) const;

    bool external_;
    std::vector<std::vector<Coefficient>> orders_;  ///< by m, then n − m, as far as there are terms
};

/// P in this normalization over Schmidt's.
[[nodiscard]] double over_schmidt(Harmonics::Normalization normalization, int n);

/// The recurrence of rⁿC in degree: Yₙ = a z Yₙ₋₁ − b r² Yₙ₋₂.
struct DegreeStep {
    double a;
    double b;
};
[[nodiscard]] DegreeStep degree_step(int n, int m);

/// Yₘₘ/((x + jy) Yₘ₋₁,ₘ₋₁)
[[nodiscard]] double order_step(int m);

}  // namespace fieldsweep::field

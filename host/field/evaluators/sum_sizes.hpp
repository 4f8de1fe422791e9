#pragma once

// The measures by which one evaluator's sums are checked against another's.

#include <array>
#include <cmath>

#include "kernels/field/evaluator.hpp"

namespace fieldsweep::field {

struct ComparedSum {
    const char* name;
    const char* unit;
    int derivatives;  ///< of a potential, that give it
};

inline constexpr std::array<ComparedSum, 4> compared_sums{
    {{"a field", "T", 1}, {"a gradient", "T/m", 2}, {"a vector potential", "T·m", 0}, {"a potential", "T·m", 0}}};

/// The Euclidean norm of each of `compared_sums`, or zero for one that is not wanted.
using SumSizes = std::array<double, compared_sums.size()>;

/// Of the sums of point `i` of `first`, less `weight` times those of point `k` of `second`.
[[nodiscard]] inline SumSizes sum_differences(const FieldTargets& first, std::size_t i, const FieldTargets& second,
                                              std::size_t k, double weight = 1) {
    SumSizes sizes{};
    if (!first.b.empty()) sizes[0] = norm(first.b[i] - weight * second.b[k]);
    if (!first.gradient.empty()) {
        const auto row = [&](std::size_t r) { return norm(first.gradient[i][r] - weight * second.gradient[k][r]); };
        sizes[1] = norm(Vec3{row(0), row(1), row(2)});
    }
    if (!first.a.empty()) sizes[2] = norm(first.a[i] - weight * second.a[k]);
    if (!first.v.empty()) sizes[3] = std::abs(first.v[i] - weight * second.v[k]);
    return sizes;
}

[[nodiscard]] inline SumSizes sum_sizes(const FieldTargets& targets, std::size_t i) {
    return sum_differences(targets, i, targets, i, 0);
}

}  // namespace fieldsweep::field

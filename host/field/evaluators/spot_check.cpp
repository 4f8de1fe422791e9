#include "host/field/evaluators/spot_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "fieldsweep/error.hpp"
#include "host/field/evaluators/sum_sizes.hpp"

namespace fieldsweep::field {
namespace {

/// The first third of each kind of source. Its field shows how large the terms are that may cancel in the whole.
FieldModel first_third(FieldModel model) {
    const auto shorten = [](auto& list) { list.resize((list.size() + 2) / 3); };
    model.path.resize(std::min(model.path.size(), model.path.size() / 3 + 2));
    std::apply([&](auto&... lists) { (shorten(lists), ...); }, model.placed);
    return model;
}

}  // namespace

SpotChecked::SpotChecked(std::unique_ptr<FieldEvaluator> evaluator, int card, const FieldModel& model,
                         const Workers& workers, double tolerance)
    : evaluator_(std::move(evaluator)), card_(card), model_(model), workers_(workers), tolerance_(tolerance) {}

FieldEvaluator::Indices SpotChecked::add_field(const FieldTargets& targets) {
    if (points_to_check_ == 0) return evaluator_->add_field(targets);
    FieldSums sums;
    const FieldTargets found = sums.reset(targets.points, WantedSums::of(targets));
    Indices declined = evaluator_->add_field(found);

    const std::size_t count = std::min(points_to_check_, targets.size());
    for (std::size_t k = 0; k < count; ++k) {
        const std::size_t i = (2 * k + 1) * targets.size() / (2 * count);
        if (std::binary_search(declined.begin(), declined.end(), i)) continue;
        compare(found.part(i, 1));
        --points_to_check_;
    }
    for (std::size_t i = 0; i < targets.size(); ++i) targets.add(i, found, i);
    return declined;
}

void SpotChecked::compare(const FieldTargets& found) const {
    const auto summed = [&](const FieldModel& model, const Vec3& at, FieldSums& sums) {
        const FieldTargets own = sums.reset({&at, 1}, WantedSums::of(found));
        workers_.add_sums(model, nullptr, own);
        return own;
    };
    const Vec3& point = found.points[0];
    FieldSums expected_sums;
    const FieldTargets expected = summed(model_, point, expected_sums);
    const SumSizes sizes = sum_sizes(expected, 0);
    const SumSizes differences = sum_differences(found, 0, expected, 0);
    for (std::size_t sum = 0; sum < sizes.size(); ++sum) {
        if (differences[sum] <= tolerance_ * sizes[sum] || !std::isfinite(sizes[sum])) continue;

        // Two right sums differ where the last digits of the point matter, and where the sources cancel.
        FieldSums other;
        const Vec3 nudged = point + 1e-15 * norm(point) * Vec3{0.5, -0.7, 1.1};
        const double sensitivity = sum_differences(summed(model_, nudged, other), 0, expected, 0)[sum];
        const double terms = sum_sizes(summed(first_third(model_), point, other), 0)[sum];
        if (differences[sum] <= 1e3 * sensitivity + 1e-9 * terms) continue;
        throw DeviceError(fmt::format(
            "GPU {0} gives {1} of {2:.9g} {3} at ({4:g}, {5:g}, {6:g}) that is {7:.2g} {3} from the CPU's; run "
            "`fieldsweep selftest`, and use --device cpu or a build by CUDA 13.3 or later",
            card_, compared_sums[sum].name, sum_sizes(found, 0)[sum], compared_sums[sum].unit, point.x, point.y,
            point.z, differences[sum]));
    }
}

}  // namespace fieldsweep::field

#pragma once

#include <memory>

#include "host/field/workers.hpp"
#include "kernels/field/evaluator.hpp"

namespace fieldsweep::field {

/// Guards against a miscompiled kernel or a faulty card: some of the first points that the evaluator serves are summed
/// again on the CPU, and if they differ by more than `tolerance` and rounding allow, it throws DeviceError.
class SpotChecked final : public FieldEvaluator {
public:
    /// `model` holds all the sources of `evaluator`, which runs on `card`. It and `workers` must outlive this.
    SpotChecked(std::unique_ptr<FieldEvaluator> evaluator, int card, const FieldModel& model, const Workers& workers,
                double tolerance);

    [[nodiscard]] double seconds(std::size_t points) const override { return evaluator_->seconds(points); }
    [[nodiscard]] Indices add_field(const FieldTargets& targets) override;

private:
    /// `found` is one point.
    void compare(const FieldTargets& found) const;

    std::unique_ptr<FieldEvaluator> evaluator_;
    int card_;
    const FieldModel& model_;
    const Workers& workers_;
    double tolerance_;
    std::size_t points_to_check_ = 32;
};

}  // namespace fieldsweep::field

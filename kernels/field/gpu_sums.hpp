#pragma once

// Direct sums, and the sums of the tree, on one GPU. Every failure is a DeviceError.

#include <memory>

#include "kernels/field/evaluator.hpp"
#include "kernels/field/rounded_model.hpp"
#include "kernels/field/tree_work.hpp"
#include "kernels/gpu.hpp"

namespace fieldsweep::gpu {

/// Of the field kernels, in the operations of FieldModel a second.
struct FieldRates {
    double in_single = 0;
    double in_double = 0;
};

/// Times the kernels for filaments on `card`, for some hundredths of a second.
[[nodiscard]] FieldRates measure_field_rates(const Gpu& card);

/// Copies the sources of `model` and of `rounded` to the card. The evaluator declines a point if single precision is
/// too coarse there, or if it lies on the edge of a magnet that was cut up to fill the card.
[[nodiscard]] std::unique_ptr<FieldEvaluator> make_direct_sums(const Gpu& card, const FieldRates& rates,
                                                               const FieldModel& model, const RoundedModel& rounded);

/// Copies the sources of `model` to the card.
[[nodiscard]] std::unique_ptr<TreeSums> make_tree_sums(const Gpu& card, const FieldRates& rates,
                                                       const FieldModel& model);

}  // namespace fieldsweep::gpu

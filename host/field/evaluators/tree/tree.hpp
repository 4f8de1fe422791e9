#pragma once

// The fast multipole method, for all sources but harmonic models. docs/field-method.md describes it.

#include <memory>
#include <optional>

#include "host/field/evaluators/sum_sizes.hpp"
#include "host/field/evaluators/tree/interactions.hpp"
#include "host/field/field_devices.hpp"

namespace fieldsweep::field {

/// It declines no point. Each call is checked against direct sums at some of its points, and done again more exactly if
/// they disagree. The sources' tree is built by the first call and kept.
class Tree final : public FieldEvaluator {
public:
    /// `model` and `workers` must outlive it. The first call reorders the model. No call may want more than `wanted`.
    Tree(FieldModel& model, const WantedSums& wanted, double tolerance, const Workers& workers);

    /// The first card of `devices` then takes the far and the near pairs.
    void run_on(FieldDevices& devices) { devices_ = &devices; }

    /// Of those pairs, for one point.
    [[nodiscard]] double device_operations() const;

    [[nodiscard]] double seconds(std::size_t points) const override;
    [[nodiscard]] Indices add_field(const FieldTargets& targets) override;

    [[nodiscard]] bool has_run() const { return sources_.has_value(); }

    /// The worst of any call and sum: the rms error at the checked points, over the rms value at all.
    [[nodiscard]] double sampled_error() const { return sampled_error_; }

private:
    /// Whether bodies need their own multipole series, which slow the near pairs, up to `reach` from them.
    [[nodiscard]] bool closed_forms_are_too_rough(const SumSizes& scales, double reach) const;

    void add_sums(const BoxLevels& boxes, const SumSizes& scales, const FieldTargets& targets);

    /// Calls `step` with the sums of the card or, if there is none or it fails, with those of the CPU.
    template <class Step>
    void on_device(const Step& step);

    FieldModel& model_;
    WantedSums wanted_;
    double tolerance_;
    double aim_;  ///< the tolerance, or less if a check has failed
    const Workers& workers_;
    double operations_;  ///< of the direct sums, for one point
    FieldDevices* devices_ = nullptr;
    std::optional<SourceTree> sources_;
    std::unique_ptr<TreeSums> on_card_;
    std::size_t card_revision_ = 0;
    double sampled_error_ = 0;
};

}  // namespace fieldsweep::field

#pragma once

// Every source at every point, on the devices of the map and in its precision.

#include <map>
#include <memory>

#include "host/field/evaluators/cpu_sums.hpp"
#include "host/field/field_devices.hpp"

namespace fieldsweep::field {

/// It declines no point. One that single precision declines is summed in double, and what a GPU declines or fails at
/// goes to the CPU.
class DirectSums final : public FieldEvaluator {
public:
    /// The arguments must outlive it. `model` gains multipole series as the points come to need them.
    DirectSums(FieldModel& model, FieldPrecision precision, FieldDevices& devices, const Workers& workers);

    [[nodiscard]] double seconds(std::size_t points) const override;
    [[nodiscard]] Indices add_field(const FieldTargets& targets) override;

    /// The points that single precision has served.
    [[nodiscard]] std::size_t points_in_single() const { return points_in_single_; }

private:
    /// The sources in one precision, and their copies on the cards, by Gpu::index.
    struct Pass {
        const FieldModel* model;
        RoundedModel rounded;
        std::map<int, std::unique_ptr<FieldEvaluator>> on_cards;
    };

    void prepare();
    [[nodiscard]] Indices run(Pass& pass, const FieldTargets& targets);
    [[nodiscard]] Indices run_on_cards(Pass& pass, const FieldTargets& targets);

    FieldModel& model_;
    std::size_t revision_ = 0;  ///< of the model, when the passes were made from it
    FieldPrecision precision_;
    FieldDevices& devices_;
    const Workers& workers_;
    FieldModel unrounded_;  ///< the sources that stay in double precision beside the rounded ones
    Pass single_{&unrounded_};
    Pass double_{&model_};
    std::size_t points_in_single_ = 0;
};

}  // namespace fieldsweep::field

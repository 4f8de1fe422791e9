#pragma once

// The choice of devices for the direct sums of a map. docs/gpu.md gives the cost model.

#include <map>

#include "fieldsweep/field.hpp"
#include "host/field/workers.hpp"
#include "host/runtime/devices.hpp"
#include "kernels/field/gpu_sums.hpp"

namespace fieldsweep::field {

/// What `auto` assumes. The rates of a card are measured.
struct CostModel {
    double gpu_start_seconds = 0.5;   ///< to wake the driver and the cards
    double gpu_point_seconds = 1e-8;  ///< to send a point and fetch its field
    double gpu_call_seconds = 1e-4;   ///< to wait for the card, however few the points
};

/// The operations for one point, in each precision.
struct FieldWork {
    double in_single = 0;
    double in_double = 0;
};

[[nodiscard]] FieldWork work_of(const FieldModel& model, FieldPrecision precision);

/// The work of the wanted sums over that of B alone.
[[nodiscard]] inline double cost_over_field(const WantedSums& wanted) {
    return (wanted.b ? 1 : 0) +
           FieldModel::quantity_cost * ((wanted.gradient ? 1 : 0) + (wanted.a || wanted.v ? 0.5 : 0));
}

class FieldDevices {
public:
    /// Chooses for `work` at this many points, which come in so many `calls`. Throws DeviceError if a GPU is demanded
    /// and there is none.
    FieldDevices(const Execution& execution, const Workers& workers, const CostModel& costs, double points,
                 const FieldWork& work, double calls = 1);

    [[nodiscard]] runtime::Devices& chosen() { return chosen_; }
    [[nodiscard]] const runtime::Devices& chosen() const { return chosen_; }
    [[nodiscard]] bool on_gpu() const { return !chosen_.cards().empty(); }

    [[nodiscard]] const gpu::FieldRates& rates(const gpu::Gpu& card) const { return rates_.at(card.index); }

    /// For one point, on one card or on all the chosen devices.
    [[nodiscard]] double seconds(const FieldWork& work, const gpu::Gpu& card) const;
    [[nodiscard]] double seconds(const FieldWork& work) const { return seconds(work, chosen_.cards()); }

private:
    [[nodiscard]] double seconds(const FieldWork& work, const std::vector<gpu::Gpu>& cards) const;
    [[nodiscard]] runtime::Devices choose(const Execution& execution, const CostModel& costs, double points,
                                          const FieldWork& work, double calls);

    double cpu_rate_;
    std::map<int, gpu::FieldRates> rates_;
    runtime::Devices chosen_;
};

}  // namespace fieldsweep::field

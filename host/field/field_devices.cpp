#include "host/field/field_devices.hpp"

#include <fmt/core.h>

namespace fieldsweep::field {

FieldWork work_of(const FieldModel& model, FieldPrecision precision) {
    if (precision == FieldPrecision::always_double) return {0, model.operations()};
    const double rounded = FieldModel::filament_operations * static_cast<double>(model.path.size()) +
                           model.operations(model.all<magnetic::Loop>()) +
                           model.operations(model.all<magnetic::PointDipole>());
    return {rounded, model.operations() - rounded};
}

FieldDevices::FieldDevices(const Execution& execution, const Workers& workers, const CostModel& costs, double points,
                           const FieldWork& work, double calls)
    : cpu_rate_(workers.rate()), chosen_(choose(execution, costs, points, work, calls)) {}

runtime::Devices FieldDevices::choose(const Execution& execution, const CostModel& costs, double points,
                                      const FieldWork& work, double calls) {
    if (execution.device == Device::cpu) return {execution, {}, "it was asked for"};
    if (execution.device == Device::gpu) {
        if (work.in_single + work.in_double == 0) {
            static_cast<void>(runtime::allowed_cards(execution));
            return {execution, {}, "nothing is summed point by point: harmonics go ring by ring, which is quicker"};
        }
        // Without a choice to make, the rates only size the launches, and a sixth of the peak is near enough.
        const auto assume = [&](const gpu::Gpu& card) {
            rates_[card.index] = {card.single_flops / 6, card.double_flops / 6};
        };
        return {execution, runtime::open_cards(execution, assume).cards, "it was asked for"};
    }

    const double on_cpu = points * seconds(work, std::vector<gpu::Gpu>{});
    const double overhead =
        costs.gpu_start_seconds + points * costs.gpu_point_seconds + (calls - 1) * costs.gpu_call_seconds;
    if (on_cpu <= 2 * overhead) {
        return {execution,
                {},
                fmt::format("the direct sums take about {:.2g} s, too little to start and feed a GPU", on_cpu)};
    }
    gpu::Survey survey = runtime::open_cards(
        execution, [&](const gpu::Gpu& card) { rates_[card.index] = gpu::measure_field_rates(card); });
    if (survey.cards.empty()) return {execution, {}, survey.absence};
    const double on_cards = overhead + points * seconds(work, survey.cards);
    if (on_cards >= on_cpu) survey.cards.clear();
    return {execution, survey.cards,
            fmt::format("estimated {:.2g} s on the CPU and {:.2g} s on the GPU", on_cpu, on_cards)};
}

double FieldDevices::seconds(const FieldWork& work, const gpu::Gpu& card) const {
    return work.in_single / rates(card).in_single + work.in_double / rates(card).in_double;
}

double FieldDevices::seconds(const FieldWork& work, const std::vector<gpu::Gpu>& cards) const {
    if (cards.empty()) return (work.in_single / 2 + work.in_double) / cpu_rate_;
    double points_a_second = 0;
    for (const gpu::Gpu& card : cards) points_a_second += 1 / seconds(work, card);
    return 1 / points_a_second;
}

}  // namespace fieldsweep::field

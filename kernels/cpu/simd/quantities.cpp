// The direct sums of the gradient and the potentials. A harmonic model has none: the host makes a series of each.

#include "kernels/cpu/simd/point_block.hpp"
#include "kernels/physics/magnetic/gradient.hpp"
#include "kernels/physics/magnetic/potentials.hpp"

namespace fieldsweep::cpu {
namespace {

[[gnu::flatten, gnu::noinline]] void add_filament_gradients(std::span<const magnetic::PathNode> nodes,
                                                            PointBlock<magnetic::Gradient>& gradients,
                                                            PointBlock<magnetic::Field>& fields) {
    using T = Lanes<double>;
    for (std::size_t i = 0; i < gradients.size(); i += T::size) {
        magnetic::PathGradient<T> sum;
        sum_filaments(nodes, {}, gradients.points<T>(i), sum);
        gradients.add(i, sum.gradient());
        fields.add(i, magnetic::Field<T>{sum.b});
    }
}

template <template <class> class Sum>
void add_placed(const FieldModel& model, const SourceSelection* selection, PointBlock<Sum>& block) {
    for_each_kind(model.placed, [&]<class Shape>(const std::vector<magnetic::Placed<Shape>>& all, auto kind) {
        if constexpr (!std::is_same_v<Shape, magnetic::Series>) {
            constexpr std::size_t abreast = std::is_same_v<Shape, magnetic::Loop> ? 2 : 1;
            for_each_run(all, kind, selection, [&](auto run) { add_sources<abreast>(run, model.tables(), block); });
        }
    });
}

void add_gradients(const FieldModel& model, const SourceSelection* selection, const FieldTargets& targets,
                   std::size_t first) {
    PointBlock<magnetic::Gradient> block(targets, first);
    PointBlock<magnetic::Field> fields(targets, first);
    for_each_run(model.path, 0, selection, [&](auto nodes) { add_filament_gradients(nodes, block, fields); });
    add_placed(model, selection, block);
    block.for_each_sum([&](std::size_t i, const magnetic::Gradient<double>& sum) { targets.add(i, sum); });
    if (targets.b.empty()) return;
    fields.for_each_sum([&](std::size_t i, const magnetic::Field<double>& sum) { targets.b[i] += sum.b; });
}

void add_potentials(const FieldModel& model, const SourceSelection* selection, const FieldTargets& targets,
                    std::size_t first) {
    PointBlock<magnetic::Potentials> block(targets, first);
    for_each_run(model.path, 0, selection, [&](auto nodes) { add_filaments<2>(nodes, model.tables(), block); });
    add_placed(model, selection, block);
    block.for_each_sum([&](std::size_t i, const magnetic::Potentials<double>& sum) { targets.add(i, sum); });
}

void add_quantities(const FieldModel& model, const SourceSelection* selection, const FieldTargets& targets) {
    [[maybe_unused]] const registers::FlushToZero flush;
    for (std::size_t first = 0; first < targets.size(); first += points_per_block) {
        if (!targets.gradient.empty()) add_gradients(model, selection, targets, first);
        if (!targets.a.empty() || !targets.v.empty()) add_potentials(model, selection, targets, first);
    }
}

}  // namespace

QuantityKernels FIELDSWEEP_KERNELS(quantity)() { return {add_quantities}; }

}  // namespace fieldsweep::cpu

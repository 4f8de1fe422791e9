#include "kernels/cpu/field/field_kernels.hpp"

#include <algorithm>
#include <array>

#include "kernels/cpu/simd/lane_math.hpp"
#include "kernels/cpu/simd/lone_point.hpp"
#include "kernels/cpu/simd/point_block.hpp"
#include "kernels/cpu/simd/rings.hpp"
#include "kernels/cpu/simd/shells.hpp"
#include "kernels/cpu/simd/single_sums.hpp"
#include "kernels/physics/magnetic/sources.hpp"

namespace fieldsweep::cpu {
namespace {

/// Registers abreast, as measured: more for a formula that is one long chain, one for those that fill the registers.
template <class Shape>
constexpr std::size_t abreast = 1;
template <>
constexpr std::size_t abreast<magnetic::Loop> = 4;
template <>
constexpr std::size_t abreast<magnetic::PointDipole> = 2;
template <>
constexpr std::size_t abreast<magnetic::Body<magnetic::Tube>> = 2;
template <>
constexpr std::size_t abreast<magnetic::Body<magnetic::Box>> = registers::count / 16;
template <>
constexpr std::size_t abreast<magnetic::Series> = registers::count / 16;

template <bool AtLonePoint>
void add_field(const FieldModel& model, const SourceSelection* selection, const FieldTargets& targets) {
    [[maybe_unused]] const registers::FlushToZero flush;
    magnetic::Tables tables = model.tables();
    for (const std::span<Vec3> sums : {targets.b, targets.j}) {
        for (std::size_t first = 0; !sums.empty() && first < targets.size(); first += points_per_block) {
            PointBlock<magnetic::Field> block(targets, first);
            if (!tables.polarization_only && targets.gradient.empty()) {
                for_each_run(model.path, 0, selection, [&](auto nodes) {
                    if (AtLonePoint && block.size() == 1) return add_filaments_at_lone_point(nodes, tables, block);
                    if (block.size() > Lanes<double>::size) return add_filaments<2>(nodes, tables, block);
                    add_filaments<1>(nodes, tables, block);
                });
            }
            for_each_kind(model.placed, [&]<class Shape>(const std::vector<magnetic::Placed<Shape>>& all, auto kind) {
                if (tables.polarization_only && !is_magnet<magnetic::Placed<Shape>>) return;
                for_each_run(all, kind, selection, [&](auto run) { add_sources<abreast<Shape>>(run, tables, block); });
            });
            block.for_each_sum([&](std::size_t i, const magnetic::Field<double>& sum) { sums[i] += sum.b; });
        }
        tables.polarization_only = true;
    }
}

}  // namespace

FieldKernels FIELDSWEEP_KERNELS(field)() {
    return {Lanes<double>::size, add_field<false>, add_field<true>, add_rounded, synthesize_rings, interpolate_samples};
}

}  // namespace fieldsweep::cpu

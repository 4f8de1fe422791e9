#include <algorithm>
#include <array>
#include <vector>

#include "kernels/cpu/field/tree_kernels.hpp"
#include "kernels/cpu/simd/lanes.hpp"

namespace fieldsweep::cpu {
namespace {

using T = Lanes<double, 2>;

/// The lanes that `value(lane)` gives.
template <class Value>
T gather(const Value& value) {
    std::array<double, T::size> values;
    FIELDSWEEP_UNROLL
    for (std::size_t lane = 0; lane < T::size; ++lane) values[lane] = value(lane);
    return T::load(values.data());
}

/// The parts of every Y at the points from `first` on. Spare lanes repeat the last point.
void fill_harmonics(const TranslationMatrices& matrices, std::span<const Vec3> points, std::size_t first,
                    T* harmonics) {
    const auto coordinate = [&](double Vec3::*axis) {
        return gather([&](std::size_t lane) { return points[std::min(first + lane, points.size() - 1)].*axis; });
    };
    magnetic::for_each_harmonic(matrices.steps.data(), matrices.order,
                                Vector3<T>{coordinate(&Vec3::x), coordinate(&Vec3::y), coordinate(&Vec3::z)},
                                [&](int index, const T& value) { harmonics[index] = value; });
}

[[gnu::flatten]] void expand(const TranslationMatrices& matrices, std::span<const Vec3> points,
                             std::span<const double> charges, double* expansions) {
    [[maybe_unused]] const registers::FlushToZero flush;
    if (points.empty()) return;
    const std::size_t size = magnetic::expansion_size(matrices.order);
    const std::size_t channels = charges.size() / points.size();
    std::vector<T> harmonics(size);
    std::vector<T> sums(channels * size, T(0));
    for (std::size_t first = 0; first < points.size(); first += T::size) {
        fill_harmonics(matrices, points, first, harmonics.data());
        for (std::size_t channel = 0; channel < channels; ++channel) {
            const T charge = gather([&](std::size_t lane) {
                return first + lane < points.size() ? charges[(first + lane) * channels + channel] : 0;
            });
            for (std::size_t i = 0; i < size; ++i) sums[channel * size + i] += charge * harmonics[i];
        }
    }
    for (std::size_t i = 0; i < sums.size(); ++i) {
        double sum = 0;
        for (std::size_t lane = 0; lane < T::size; ++lane) sum += sums[i][lane];
        expansions[i] += sum;
    }
}

[[gnu::flatten]] void evaluate(const TranslationMatrices& matrices, std::span<const Vec3> points,
                               const double* expansions, std::span<double> values) {
    [[maybe_unused]] const registers::FlushToZero flush;
    const std::size_t size = magnetic::expansion_size(matrices.order);
    const std::size_t channels = values.size() / points.size();
    std::vector<T> harmonics(size);
    for (std::size_t first = 0; first < points.size(); first += T::size) {
        fill_harmonics(matrices, points, first, harmonics.data());
        for (std::size_t channel = 0; channel < channels; ++channel) {
            const double* coefficients = expansions + channel * size;
            T sum = size % 2 == 1 ? coefficients[size - 1] * harmonics[size - 1] : T(0);
            T other = 0;  // a second chain, which need not wait for the first
            for (std::size_t i = 0; i + 1 < size; i += 2) {
                sum += coefficients[i] * harmonics[i];
                other += coefficients[i + 1] * harmonics[i + 1];
            }
            sum += other;
            for (std::size_t lane = 0; lane < std::min(T::size, points.size() - first); ++lane) {
                values[(first + lane) * channels + channel] = sum[lane];
            }
        }
    }
}

/// A translation in each lane.
[[gnu::flatten]] void translate(const TranslationMatrices& matrices, magnetic::TranslationKind kind,
                                std::span<const magnetic::Translation> list, const Expansions& from, Expansions& to) {
    [[maybe_unused]] const registers::FlushToZero flush;
    const std::size_t stride = from.size();
    std::vector<T> memory(stride + magnetic::translation_scratch(matrices.order) + from.channels * stride, T(0));
    T* const expansion = memory.data();
    T* const scratch = expansion + stride;
    T* const held = scratch + magnetic::translation_scratch(matrices.order);  // sums for one box, lane by lane
    const auto add_held = [&](std::uint32_t box) {
        for (std::size_t i = 0; i < from.channels * stride; ++i) {
            double sum = 0;
            for (std::size_t lane = 0; lane < T::size; ++lane) sum += held[i][lane];
            to.of(box)[i] += sum;
            held[i] = 0;
        }
    };
    const bool shares_targets = kind == magnetic::TranslationKind::multipole_to_local;

    for (std::size_t first = 0, count = 0; first < list.size(); first += count) {
        const auto joins = [&](std::size_t i) {
            return i < list.size() && (!shares_targets || list[i].to == list[first].to);
        };
        std::array<magnetic::TranslationStep<double>, T::size> steps;
        std::array<const double*, T::size> inputs;
        int order = 0;
        for (count = 0; count < T::size && joins(first + count); ++count) {
            const magnetic::Translation& each = list[first + count];
            steps[count] = magnetic::translation_step(kind, from.spheres[each.from], to.spheres[each.to]);
            inputs[count] = from.of(each.from);
            order = std::max(order, static_cast<int>(each.order));
        }
        for (std::size_t lane = count; lane < T::size; ++lane) {
            steps[lane] = {{0, 0, 1}, 0, 0, 0};
            inputs[lane] = inputs[0];
        }
        const magnetic::TranslationStep<T> step{{gather([&](std::size_t lane) { return steps[lane].direction.x; }),
                                                 gather([&](std::size_t lane) { return steps[lane].direction.y; }),
                                                 gather([&](std::size_t lane) { return steps[lane].direction.z; })},
                                                gather([&](std::size_t lane) { return steps[lane].before; }),
                                                gather([&](std::size_t lane) { return steps[lane].after; }),
                                                gather([&](std::size_t lane) { return steps[lane].factor; })};
        const std::size_t size = magnetic::expansion_size(order);
        for (std::size_t start = 0; start < from.channels * stride; start += stride) {
            for (std::size_t i = 0; i < size; ++i) {
                FIELDSWEEP_UNROLL
                for (std::size_t lane = 0; lane < T::size; ++lane) expansion[i].set(lane, inputs[lane][start + i]);
            }
            magnetic::translate(matrices.tables(kind), order, step, expansion, scratch);
            for (std::size_t i = 0; i < size && shares_targets; ++i) held[start + i] += expansion[i];
            for (std::size_t lane = 0; lane < count && !shares_targets; ++lane) {
                double* sums = to.of(list[first + lane].to) + start;
                for (std::size_t i = 0; i < size; ++i) sums[i] += expansion[i][lane];
            }
        }
        if (shares_targets && !joins(first + count)) add_held(list[first].to);
    }
}

}  // namespace

TreeKernels FIELDSWEEP_KERNELS(tree)() { return {expand, evaluate, translate}; }

}  // namespace fieldsweep::cpu

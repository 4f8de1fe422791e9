#include "host/field/evaluators/tree/tree.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "host/field/evaluators/cpu_sums.hpp"
#include "host/field/evaluators/tree/local_fields.hpp"
#include "host/field/sources/multipoles.hpp"
#include "host/geometry/spatial/extent.hpp"

namespace fieldsweep::field {
namespace {

constexpr std::size_t checked_points = 64;
constexpr int most_attempts = 3;
constexpr double finest_aim = 1e-15;

// Far pairs seldom err as much as their bounds, nor Gauss rules as theirs. With these factors on the aim the rms error
// stays below a tenth of it, and the largest about equal to it, in volumes, shells, sheets and helices.
constexpr double pair_allowance = 3;
constexpr double rule_allowance = 3;

/// A pair is also held to this many times the aim of its own field, so that distant points keep most of their digits.
constexpr double own_allowance = 100;

/// The highest order of any pair. A lower one would make more pairs, and a higher one dearer boxes.
int order_for(double aim) {
    return std::min(static_cast<int>(std::lround(5 - 2 * std::log10(aim))), magnetic::highest_expansion_order);
}

class CpuTreeSums final : public TreeSums {
public:
    CpuTreeSums(const FieldModel& model, const Workers& workers) : model_(model), workers_(workers) {}

    void add_far(const TranslationMatrices& matrices, std::span<const magnetic::Translation> pairs,
                 const Expansions& multipoles, Expansions& locals) override {
        const auto start_of = [&](std::size_t box) {
            return std::partition_point(pairs.begin(), pairs.end(), [&](const auto& pair) { return pair.to < box; });
        };
        workers_.share(locals.spheres.size(), 16, [&](std::size_t first, std::size_t count) {
            workers_.tree.translate(matrices, magnetic::TranslationKind::multipole_to_local,
                                    {start_of(first), start_of(first + count)}, multipoles, locals);
        });
    }

    void add_near(const NearPairs& pairs, const FieldTargets& targets) override {
        workers_.share(pairs.groups.size(), 1, [&](std::size_t index, std::size_t) {
            const PointGroup& group = pairs.groups[index];
            const SourceSelection selection = pairs.selection(group);
            workers_.add_sums(model_, &selection, targets.part(group.first, group.count));
        });
    }

private:
    const FieldModel& model_;
    const Workers& workers_;
};

/// The rms of each sum of `sizes(i)` over the points, without the largest `dropped` and any that have overflowed.
template <class Sizes>
SumSizes rms_sizes(std::size_t points, const Sizes& sizes, std::size_t dropped = 0) {
    SumSizes rms{};
    std::array<std::vector<double>, compared_sums.size()> all;
    for (std::size_t i = 0; i < points; ++i) {
        const SumSizes own = sizes(i);
        for (std::size_t sum = 0; sum < rms.size(); ++sum) {
            if (own[sum] > 0 && own[sum] < 1e150) all[sum].push_back(own[sum]);
        }
    }
    for (std::size_t sum = 0; sum < rms.size(); ++sum) {
        std::vector<double>& values = all[sum];
        if (dropped > 0) std::sort(values.begin(), values.end());
        for (std::size_t i = 0; i + dropped < values.size(); ++i) rms[sum] += values[i] * values[i];
        rms[sum] = std::sqrt(rms[sum] / static_cast<double>(points));
    }
    return rms;
}

/// Direct sums at points that are spread over the targets.
class DirectSample {
public:
    DirectSample(const FieldModel& model, const FieldTargets& targets, const Workers& workers) {
        const std::size_t count = std::min(checked_points, targets.size());
        for (std::size_t k = 0; k < count; ++k) {
            // One from each run of points, at a place in it that no grid repeats.
            const double place = k + std::fmod(0.6180339887498949 * k, 1.0);
            indices_.push_back(static_cast<std::size_t>(place * targets.size() / count));
            points_.push_back(targets.points[indices_.back()]);
        }
        WantedSums wanted = WantedSums::of(targets);
        wanted.j = false;
        expected_ = sums_.reset(points_, wanted);
        static_cast<void>(CpuSums(model, {}, workers).add_field(expected_));
    }

    /// Errs on the low side, since a point that happens to lie beside a source must not loosen the sums of all.
    [[nodiscard]] SumSizes scales() const {
        return rms_sizes(
            points_.size(), [&](std::size_t k) { return sum_sizes(expected_, k); }, points_.size() / 16);
    }

    /// The worst of any sum's rms error over its rms value.
    [[nodiscard]] double error_of(const FieldTargets& found) const {
        const SumSizes errors =
            rms_sizes(points_.size(), [&](std::size_t k) { return sum_differences(expected_, k, found, indices_[k]); });
        const SumSizes values = rms_sizes(found.size(), [&](std::size_t i) { return sum_sizes(found, i); });
        double worst = 0;
        for (std::size_t sum = 0; sum < errors.size(); ++sum) {
            if (errors[sum] > 0) worst = std::max(worst, errors[sum] / std::max(values[sum], errors[sum]));
        }
        return worst;
    }

private:
    std::vector<std::size_t> indices_;
    std::vector<Vec3> points_;
    FieldSums sums_;
    FieldTargets expected_;
};

}  // namespace

Tree::Tree(FieldModel& model, const WantedSums& wanted, double tolerance, const Workers& workers)
    : model_(model),
      wanted_(wanted),
      tolerance_(tolerance),
      aim_(tolerance),
      workers_(workers),
      operations_(cost_over_field(wanted) * model.operations()) {}

// The constants of these estimates were measured on sources and points that fill one volume.
double Tree::device_operations() const {
    constexpr double near_sources = 1200;
    constexpr double far_pairs = 0.6;
    const double near = operations_ * std::min(1.0, near_sources / static_cast<double>(source_count(model_)));
    return near +
           far_pairs * static_cast<double>(Channels(model_, wanted_).count()) * translation_operations(order_for(aim_));
}

double Tree::seconds(std::size_t points) const {
    const double per_node = 10.0 * magnetic::expansion_size(order_for(aim_));
    const double expanding =
        has_run() ? 0 : 1e8 + per_node * std::max(model_.operations() / 15, 1.0 * source_count(model_));
    const double on_host = expanding + checked_points * operations_ + 2 * per_node * static_cast<double>(points);
    const FieldWork pairs{0, device_operations()};
    const double pair_seconds =
        devices_->on_gpu() ? devices_->seconds(pairs, devices_->chosen().cards()[0]) : devices_->seconds(pairs);
    return on_host / workers_.rate() + static_cast<double>(points) * pair_seconds;
}

FieldEvaluator::Indices Tree::add_field(const FieldTargets& targets) {
    const auto expand = [&] { sources_->expand(order_for(aim_), rule_allowance * aim_); };
    if (!sources_) {
        sources_.emplace(model_, Channels(model_, wanted_), workers_);
        expand();
    }

    std::vector<TreeItem> items(targets.size());
    for (std::uint32_t i = 0; i < items.size(); ++i) items[i] = {targets.points[i], 0, i, 0};
    const geometry::Extent bounds = geometry::extent_around(targets.points);
    const double reach = norm(bounds.centre()) + bounds.diagonal() + sources_->levels().spheres[0].radius;
    const bool has_dear_sources = model_.operations() > 200.0 * source_count(model_);
    const BoxLevels boxes(items, has_dear_sources ? 32 : 96, 1e-10 * reach, workers_);
    std::vector<Vec3> points(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) points[i] = items[i].centre;

    FieldSums sums;
    FieldTargets found = sums.reset(points, WantedSums::of(targets));
    DirectSample sample(model_, found, workers_);
    if (closed_forms_are_too_rough(sample.scales(), reach + norm(sources_->levels().spheres[0].centre))) {
        add_multipoles(model_, found);
        sample = DirectSample(model_, found, workers_);
    }
    for (int attempt = 1;; ++attempt) {
        add_sums(boxes, sample.scales(), found);
        // The sample is small, so it must do better than the tolerance.
        const double error = sample.error_of(found);
        if (error <= 0.5 * tolerance_ || attempt == most_attempts || aim_ == finest_aim) {
            sampled_error_ = std::max(sampled_error_, error);
            break;
        }
        aim_ = std::max(aim_ * 0.1 * tolerance_ / error, finest_aim);
        expand();
        found = sums.reset(points, WantedSums::of(targets));
    }
    for (std::size_t i = 0; i < items.size(); ++i) targets.add(items[i].index, found, i);
    return {};
}

bool Tree::closed_forms_are_too_rough(const SumSizes& scales, double reach) const {
    const AllowedErrors rounding = closed_form_rounding(model_, reach);
    for (std::size_t sum = 0; sum < scales.size(); ++sum) {
        if (scales[sum] > 0 && rounding[compared_sums[sum].derivatives] > 0.01 * tolerance_ * scales[sum]) return true;
    }
    return false;
}

void Tree::add_sums(const BoxLevels& boxes, const SumSizes& scales, const FieldTargets& targets) {
    const WantedSums wanted = WantedSums::of(targets);
    const std::array is_wanted{wanted.b, wanted.gradient, wanted.a, wanted.v};
    PairCriterion criterion{{}, own_allowance * aim_, cost_over_field(wanted), model_.softening};
    criterion.allowed.fill(std::numeric_limits<double>::infinity());
    for (std::size_t sum = 0; sum < scales.size(); ++sum) {
        double& allowed = criterion.allowed[compared_sums[sum].derivatives];
        if (is_wanted[sum]) allowed = std::min(allowed, pair_allowance * aim_ * scales[sum]);
    }
    const Interactions pairs = find_interactions(*sources_, boxes, criterion, workers_);

    const TranslationMatrices& matrices = sources_->matrices();
    Expansions locals(boxes.spheres, matrices.order, sources_->channels().count());
    on_device([&](TreeSums& sums) { sums.add_far(matrices, pairs.far, sources_->multipoles(), locals); });
    boxes.pass_on(magnetic::TranslationKind::local_to_local, matrices, locals, workers_);
    workers_.share(boxes.boxes.size(), 16, [&](std::size_t first, std::size_t count) {
        for (std::size_t index = first; index < first + count; ++index) {
            const TreeBox& box = boxes.boxes[index];
            if (box.is_leaf()) add_local_field(*sources_, locals, index, targets.part(box.first, box.count), workers_);
        }
    });
    on_device([&](TreeSums& sums) { sums.add_near(pairs.near, targets); });
}

template <class Step>
void Tree::on_device(const Step& step) {
    while (devices_->on_gpu()) {
        const gpu::Gpu card = devices_->chosen().cards().front();
        try {
            if (!on_card_ || card_revision_ != model_.revision) {
                on_card_.reset();
                on_card_ = gpu::make_tree_sums(card, devices_->rates(card), model_);
                card_revision_ = model_.revision;
            }
            return step(*on_card_);
        } catch (const DeviceError& error) {
            on_card_.reset();
            devices_->chosen().drop(card.index, error);
        }
    }
    CpuTreeSums on_cpu(model_, workers_);
    step(on_cpu);
}

}  // namespace fieldsweep::field

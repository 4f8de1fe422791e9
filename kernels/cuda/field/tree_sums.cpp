// The far and the near pairs of the tree on one card.

#include <algorithm>
#include <vector>

#include "kernels/cuda/card.hpp"
#include "kernels/cuda/field/loaded_model.hpp"
#include "kernels/cuda/field/tree_kernels.hpp"
#include "kernels/cuda/stream.hpp"
#include "kernels/field/gpu_sums.hpp"

namespace fieldsweep::gpu {
namespace {

/// Calls `start(first, count)` for runs of `items`, each as long as a launch may be. `seconds(item)` is its time.
template <class Seconds, class Start>
void in_short_runs(std::size_t items, const Seconds& seconds, const Start& start) {
    for (std::size_t first = 0, end = 0; first < items; first = end) {
        for (double total = 0; end < items && total < launch_seconds; ++end) total += seconds(end);
        start(first, static_cast<unsigned>(end - first));
    }
}

class CardTreeSums final : public TreeSums {
public:
    CardTreeSums(const Gpu& card, const FieldRates& rates, const FieldModel& model)
        : rate_(rates.in_double),
          full_grid_(blocks_per_multiprocessor * card.multiprocessors),
          model_(model),
          stream_(card.index) {
        select_gpu(card.index);
        synchronize();  // the stream does not wait for the uploads, which went by the default one
    }

    void add_far(const TranslationMatrices& matrices, std::span<const magnetic::Translation> pairs,
                 const Expansions& multipoles, Expansions& locals) override {
        if (pairs.empty()) return;
        std::vector<std::uint32_t> starts;
        for (std::uint32_t i = 0; i <= pairs.size(); ++i) {
            if (i == 0 || i == pairs.size() || pairs[i].to != pairs[i - 1].to) starts.push_back(i);
        }
        const auto blocks = static_cast<unsigned>(std::min(full_grid_, starts.size() - 1));

        stream_.select();
        const Buffer<double> entries(matrices.entries);
        const Buffer<magnetic::SwapBlock> swaps(matrices.swaps);
        const Buffer<std::uint32_t> shifts(matrices.shifts_of(magnetic::TranslationKind::multipole_to_local));
        const Buffer<magnetic::Translation> card_pairs(pairs);
        const Buffer<std::uint32_t> card_starts(starts);
        const Buffer<magnetic::ExpansionSphere> source_spheres(multipoles.spheres);
        const Buffer<magnetic::ExpansionSphere> target_spheres(locals.spheres);
        const Buffer<double> card_multipoles(multipoles.coefficients);
        Buffer<double> card_locals(locals.coefficients);
        Buffer<double> scratch(blocks * block_scratch(matrices.order));
        const FarPairs work{{entries.data(), swaps.data(), shifts.data(), matrices.order},
                            card_pairs.data(),
                            source_spheres.data(),
                            target_spheres.data(),
                            card_multipoles.data(),
                            card_locals.data(),
                            static_cast<unsigned>(locals.channels),
                            scratch.data()};
        const double pair_seconds = locals.channels * translation_operations(matrices.order) / rate_;
        in_short_runs(
            starts.size() - 1, [&](std::size_t box) { return (starts[box + 1] - starts[box]) * pair_seconds; },
            [&](std::size_t first, unsigned count) { add_far_pairs(work, card_starts.data() + first, count, blocks); });
        locals.coefficients = card_locals.download();
    }

    void add_near(const NearPairs& pairs, const FieldTargets& targets) override {
        if (pairs.ranges.empty()) return;
        stream_.select();
        const Buffer<Vec3> points(targets.points);
        const Buffer<PointGroup> groups(pairs.groups);
        const Buffer<SourceRange> ranges(pairs.ranges);
        FieldSums results;
        const FieldTargets own = results.reset(targets.points, WantedSums::of(targets));
        for_each_pass(own, [&]<class Sum>(const Pass<Sum>& pass) {
            Buffer<PartialSum<Sum>> sums(targets.size());
            sums.zero();
            model_.for_each_launch(pass, [&](const LoadedKind& kind, const auto& launch) {
                const auto seconds = [&](std::size_t group) {
                    double sources = 0;
                    const SourceSelection selection = pairs.selection(pairs.groups[group]);
                    for (const SourceRange& range : selection[kind.kind]) sources += range.count;
                    return sources * field_threads * kind.most_operations / rate_;
                };
                in_short_runs(pairs.groups.size(), seconds, [&](std::size_t first, unsigned count) {
                    const GroupRange near{groups.data() + first, count, ranges.data(), kind.kind};
                    launch(0, kind.sources, PointRange<Sum>{points.data(), sums.data(), targets.size(), 1, near});
                });
            });
            const std::vector<PartialSum<Sum>> totals = sums.download();
            for (std::size_t i = 0; i < totals.size(); ++i) pass.add(i, totals[i].field);
        });
        for (std::size_t i = 0; i < targets.size(); ++i) targets.add(i, own, i);
    }

private:
    double rate_;
    std::size_t full_grid_;  ///< blocks
    LoadedModel model_;
    Stream stream_;
};

}  // namespace

std::unique_ptr<TreeSums> make_tree_sums(const Gpu& card, const FieldRates& rates, const FieldModel& model) {
    select_gpu(card.index);
    return std::make_unique<CardTreeSums>(card, rates, model);
}

}  // namespace fieldsweep::gpu

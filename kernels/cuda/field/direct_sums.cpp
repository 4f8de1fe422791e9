// Direct sums on one card. The points go in chunks to two streams in turn, so one's copies overlap the other's kernels.

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/cuda/buffer.hpp"
#include "kernels/cuda/card.hpp"
#include "kernels/cuda/field/loaded_model.hpp"
#include "kernels/cuda/field/pieces.hpp"
#include "kernels/cuda/stream.hpp"
#include "kernels/field/gpu_sums.hpp"

namespace fieldsweep::gpu {
namespace {

constexpr std::size_t points_per_chunk = 1 << 18;

std::size_t blocks_of(std::size_t points) { return (points + field_threads - 1) / field_threads; }

template <class Rounded>
struct LoadedTiles {
    Buffer<magnetic::SourceTile> tiles;
    Buffer<Rounded> rounded;
    Buffer<typename Rounded::Exact> exact;

    explicit LoadedTiles(const TiledSources<Rounded>& sources)
        : tiles(sources.tiles), rounded(sources.rounded), exact(sources.exact) {}
};

/// The memory of one kind of sum: on the card for the chunk of each stream, and on the host for all the points.
template <class Sum>
struct SumMemory {
    std::array<Buffer<PartialSum<Sum>>, 2> sums;
    std::array<Buffer<Sum>, 2> totals;
    PinnedBuffer<Sum> received;
};

class CardSums final : public FieldEvaluator {
public:
    CardSums(const Gpu& card, const FieldRates& rates, FieldModel model, const RoundedModel& rounded)
        : rates_(rates),
          full_grid_(blocks_per_multiprocessor * card.multiprocessors),
          point_seconds_(model.operations() / rates.in_double + rounded.operations() / rates.in_single),
          was_cut_(cut_large_sources(model)),
          model_(model),
          tiled_(std::apply([](const auto&... kinds) { return std::tuple(LoadedTiles(kinds)...); }, rounded.kinds)),
          streams_{Stream(card.index), Stream(card.index)} {
        most_sources_ = std::max(most_sources_, model.path.size());
        for_each_kind(model.placed, [&](auto& all, auto) { most_sources_ = std::max(most_sources_, all.size()); });
        for_each_kind(tiled_, [&](auto& all, auto) { most_sources_ = std::max(most_sources_, all.tiles.size()); });
        select_gpu(card.index);
        synchronize();  // the streams do not wait for the uploads, which went by the default one
    }

    [[nodiscard]] double seconds(std::size_t points) const override {
        return point_seconds_ * static_cast<double>(points);
    }

    Indices add_field(const FieldTargets& targets) override {
        streams_[0].select();
        sent_.reserve(targets.size());
        std::copy(targets.points.begin(), targets.points.end(), sent_.data());
        const FieldTargets own = results_.reset(targets.points, WantedSums::of(targets));
        std::vector<bool> is_declined(targets.size());
        for_each_pass(own, [&]<class Sum>(const Pass<Sum>& pass) {
            const std::span<const Sum> totals = run(pass, targets.size());
            for (std::size_t i = 0; i < totals.size(); ++i) {
                pass.add(i, totals[i]);
                if (totals[i].singular == too_coarse || (totals[i].singular == 1 && was_cut_)) is_declined[i] = true;
            }
        });

        Indices declined;
        for (std::size_t i = 0; i < targets.size(); ++i) {
            if (is_declined[i]) {
                declined.push_back(i);
            } else {
                targets.add(i, own, i);
            }
        }
        return declined;
    }

private:
    template <class Sum>
    std::span<const Sum> run(const Pass<Sum>& pass, std::size_t points) {
        PinnedBuffer<Sum>& received = std::get<SumMemory<Sum>>(memory_).received;
        received.reserve(points);
        for (std::size_t first = 0; first < points; first += points_per_chunk) {
            queue_chunk(pass, first / points_per_chunk % 2, first, std::min(points_per_chunk, points - first));
        }
        for (Stream& stream : streams_) stream.wait();
        return {received.data(), points};
    }

    template <class Sum>
    void queue_chunk(const Pass<Sum>& pass, std::size_t stream, std::size_t first, std::size_t count) {
        const std::size_t parts = std::min((full_grid_ + blocks_of(count) - 1) / blocks_of(count), most_sources_);
        auto& own = std::get<SumMemory<Sum>>(memory_);
        streams_[stream].select();
        points_[stream].reserve(count);
        own.sums[stream].reserve(count * parts);
        own.totals[stream].reserve(count);
        const PointRange<Sum> range{points_[stream].data(), own.sums[stream].data(), count,
                                    static_cast<unsigned>(parts)};
        memory::copy(points_[stream].data(), sent_.data() + first, count * sizeof(Vec3), memory::Route::to_card);
        memory::zero(range.sums, count * parts * sizeof(PartialSum<Sum>));

        model_.for_each_launch(pass, [&](const LoadedKind& kind, const auto& launch) {
            in_short_launches(kind.sources, kind.most_operations / rates_.in_double, range,
                              [&](std::size_t from, std::size_t size) { launch(from, size, range); });
        });
        if constexpr (std::is_same_v<Sum, magnetic::Field<double>>) {
            if (!pass.polarization_only) for_each_kind(tiled_, [&](auto& kind, auto) { queue_tiles(kind, range); });
        }

        add_parts(range, own.totals[stream].data());
        memory::copy(own.received.data() + first, own.totals[stream].data(), count * sizeof(Sum),
                     memory::Route::to_host);
    }

    /// Calls `start(first, count)` for runs of the sources, of which each takes `pair_seconds` for a point.
    template <class Sum, class Start>
    static void in_short_launches(std::size_t sources, double pair_seconds, const PointRange<Sum>& range,
                                  const Start& start) {
        if (sources == 0) return;
        const double source_seconds = pair_seconds * static_cast<double>(blocks_of(range.count) * field_threads);
        const auto most = static_cast<std::size_t>(std::clamp(launch_seconds / source_seconds, 1.0 * range.parts, 1e9));
        for (std::size_t first = 0; first < sources; first += most) start(first, std::min(most, sources - first));
    }

    template <class Rounded>
    void queue_tiles(const LoadedTiles<Rounded>& kind, const FieldRange& range) const {
        // Any share of the pairs may be close, and then runs in double precision. An eighth is allowed for.
        const double seconds = Rounded::operations * (1 / rates_.in_single + 1 / (8 * rates_.in_double));
        in_short_launches(
            kind.tiles.size(), magnetic::sources_per_tile * seconds, range, [&](std::size_t first, std::size_t count) {
                add_tiles(kind.tiles.data() + first, count, kind.rounded.data(), kind.exact.data(), range);
            });
    }

    FieldRates rates_;
    std::size_t full_grid_;  ///< blocks
    double point_seconds_;
    bool was_cut_;
    std::size_t most_sources_ = 1;  ///< of one kind
    LoadedModel model_;
    OfEachRounded<LoadedTiles> tiled_;
    std::array<Stream, 2> streams_;
    PinnedBuffer<Vec3> sent_;
    std::array<Buffer<Vec3>, 2> points_;
    std::tuple<SumMemory<magnetic::Field<double>>, SumMemory<magnetic::Gradient<double>>,
               SumMemory<magnetic::Potentials<double>>>
        memory_;
    FieldSums results_;
};

}  // namespace

FieldRates measure_field_rates(const Gpu& card) {
    // Every point is the origin, and every filament the same one of no moment, far from it.
    constexpr std::size_t most_tiles = 512;
    constexpr unsigned tile_size = magnetic::sources_per_tile;
    const Stream stream(card.index);
    const Buffer<magnetic::PathNode> nodes(
        std::vector<magnetic::PathNode>(tile_size * most_tiles + 1, {{9, 9, 9}, {}, 1}));
    const Buffer<magnetic::RoundedNode> rounded(std::vector<magnetic::RoundedNode>(tile_size, {{9, 9, 9}, 1}));
    const Buffer<magnetic::SourceTile> tiles(
        std::vector<magnetic::SourceTile>(most_tiles, {{}, 1, 1, 1, 0, tile_size}));
    Buffer<Vec3> points(std::size_t{4} * card.multiprocessors * field_threads);
    Buffer<PartialSum<magnetic::Field<double>>> sums(points.size());
    points.zero();
    sums.zero();

    const FieldRange range{points.data(), sums.data(), points.size(), 1};
    const auto in_single = [&](std::size_t count) {
        add_tiles(tiles.data(), count, rounded.data(), nodes.data(), range);
        return magnetic::RoundedNode::operations * static_cast<double>(count * tile_size * range.count);
    };
    const auto in_double = [&](std::size_t count) {
        add_filaments(nodes.data(), count * tile_size, {}, range);
        return FieldModel::filament_operations * static_cast<double>(count * tile_size * range.count);
    };
    // A peak counts a multiply-add as two.
    return {measure_rate(in_single, most_tiles, card.single_flops / 2),
            measure_rate(in_double, most_tiles, card.double_flops / 2)};
}

std::unique_ptr<FieldEvaluator> make_direct_sums(const Gpu& card, const FieldRates& rates, const FieldModel& model,
                                                 const RoundedModel& rounded) {
    select_gpu(card.index);
    return std::make_unique<CardSums>(card, rates, model, rounded);
}

}  // namespace fieldsweep::gpu

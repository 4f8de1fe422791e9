#include "kernels/cuda/mom/near_kernels.hpp"

#include <algorithm>

#include "kernels/cuda/launch.hpp"
#include "kernels/physics/mom/media_near_pair.hpp"

namespace fieldsweep::gpu {
namespace {

constexpr unsigned near_threads = 64;

/// The pairs of one launch, a thread for each.
struct NearBatch {
    const mom::NearPair* pairs;
    Range range;
    physics::NearRule rule;
    bool image;
};

__device__ physics::Element<double> source_of(const physics::Element<double>* elements, const NearBatch& batch,
                                              const mom::NearPair& pair) {
    return batch.image ? mirrored(elements[pair.source]) : elements[pair.source];
}

enum class NearIntegral { electric, curl, mfie };

template <class Source, NearIntegral Kind, class Result>
__global__ void __launch_bounds__(near_threads)
    near_pairs(const physics::Element<double>* elements, NearBatch batch, Result* results) {
    if (thread_index() >= batch.range.count) return;
    const std::size_t index = batch.range.first + thread_index();
    const physics::Element<double>& test = elements[batch.pairs[index].test];
    const physics::Element<double> source = source_of(elements, batch, batch.pairs[index]);
    if constexpr (Kind == NearIntegral::electric) {
        results[index] = physics::electric_correction<Source>(test, source, batch.rule.points, batch.rule.count);
    } else if constexpr (Kind == NearIntegral::curl) {
        results[index] = physics::curl_correction<Source>(test, source, batch.rule.points, batch.rule.count);
    } else {
        results[index] = physics::magnetic_correction<Source>(test, source, batch.rule.points, batch.rule.count);
    }
}

template <bool Radial, bool Mixed = false>
__global__ void __launch_bounds__(near_threads)
    media_terms(TargetView<double> target, NearBatch batch, physics::PairEntries<double>* terms) {
    if (thread_index() >= batch.range.count) return;
    const std::size_t index = batch.range.first + thread_index();
    const mom::NearPair pair = batch.pairs[index];
    const physics::Sides<int> test = target.sides[pair.test];
    const physics::Sides<int> source = target.sides[pair.source];
    const auto add = [&](const physics::PairEntries<double>& more) {
        add_near_terms(terms[pair.direct], more, batch.image ? image_sign(source) : 1, pair.test == pair.source);
    };
    if constexpr (!Radial) {
        add(expanded_terms(target.expansions[index], test, source, target.media));
    } else {
        FIELDSWEEP_DO_NOT_UNROLL
        for (int side = 1; side >= -1; side -= 2) {
            const int region = side > 0 ? source.front : source.back;
            if (region == physics::no_region || !target.media[region].fast_varying) continue;
            const double sign = side * sign_in(physics::as<double>(test), region);
            if (sign == 0) continue;
            add(physics::radial_terms<Mixed>(target.elements[pair.test], source_of(target.elements, batch, pair),
                                             static_cast<double>(test.magnetic), sign, target.media[region],
                                             batch.rule));
        }
    }
}

/// Calls `start(blocks, batch)` for each launch, of about 5 × 10⁹ operations at `operations` for each point of the
/// rule.
template <class Start>
void for_batches(const CardNearGroup& near, std::size_t operations, const Start& start) {
    const mom::NearGroup& group = near.group;
    const physics::NearRule rule{near.rule, group.rule.size(), group.source_is_segment};
    const std::size_t most = std::size_t{5'000'000'000} / (operations * rule.count);
    for (std::size_t first = group.first; first < group.first + group.count; first += most) {
        const std::size_t count = std::min(most, group.first + group.count - first);
        start(blocks_for(count, near_threads), NearBatch{near.pairs, {first, count}, rule, group.image});
    }
}

template <NearIntegral Kind, class Result>
void integrate_group(const physics::Element<double>* elements, const CardNearGroup& near, Result* results) {
    for_batches(near, 600, [&](unsigned blocks, const NearBatch& batch) {
        launch(batch.rule.source_is_segment ? near_pairs<physics::SourceSegment<double>, Kind, Result>
                                            : near_pairs<physics::SourceTriangle<double>, Kind, Result>,
               blocks, near_threads, elements, batch, results);
    });
}

}  // namespace

void integrate_near_pairs(const physics::Element<double>* elements, const CardNearGroup& near,
                          physics::NearCorrection<double>* expansions, physics::PairTable<double>* magnetic) {
    if (near.group.mixed) {
        // A magnetic current lies on triangles only, and the rule goes on a segment where there is one.
        return for_batches(near, 600, [&](unsigned blocks, const NearBatch& batch) {
            launch(near_pairs<physics::SourceTriangle<double>, NearIntegral::curl, physics::NearCorrection<double>>,
                   blocks, near_threads, elements, batch, expansions);
        });
    }
    integrate_group<NearIntegral::electric>(elements, near, expansions);
    if (magnetic) integrate_group<NearIntegral::mfie>(elements, near, magnetic);
}

void add_media_terms(const TargetView<double>& target, const CardNearGroup& near, bool any_fast_varying,
                     physics::PairEntries<double>* terms) {
    for_batches(near, 4000, [&](unsigned blocks, const NearBatch& batch) {
        launch(media_terms<false>, blocks, near_threads, target, batch, terms);
        if (any_fast_varying)
            launch(near.group.mixed ? media_terms<true, true> : media_terms<true, false>, blocks, near_threads, target,
                   batch, terms);
    });
}

}  // namespace fieldsweep::gpu

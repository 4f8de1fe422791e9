#pragma once

// The translations from multipoles to local expansions. Every pointer is to memory on this thread's card.
//
// A block takes one target box at a time, with a source box in each thread, and adds their results in a fixed order.

#include <cstddef>
#include <cstdint>

#include "kernels/physics/magnetic/expansions.hpp"

namespace fieldsweep::gpu {

inline constexpr unsigned translation_threads = 32;

struct FarPairs {
    physics::magnetic::TranslationTables tables;
    const physics::magnetic::Translation* pairs;
    const physics::magnetic::ExpansionSphere* source_spheres;
    const physics::magnetic::ExpansionSphere* target_spheres;
    const double* multipoles;
    double* locals;
    unsigned channels;
    double* scratch;  ///< block_scratch() for each block
};

constexpr std::size_t block_scratch(int order) {
    using namespace physics::magnetic;
    return std::size_t{translation_threads} * (expansion_size(order) + translation_scratch(order));
}

/// Queues the pairs of `boxes` target boxes. `starts` says where those of each begin, and where the last end.
void add_far_pairs(const FarPairs& work, const std::uint32_t* starts, unsigned boxes, unsigned blocks);

}  // namespace fieldsweep::gpu

#pragma once

// Which pairs of a source box and a target box are far, and to what order, by a traversal of both trees.

#include <array>
#include <vector>

#include "host/field/evaluators/tree/source_tree.hpp"

namespace fieldsweep::field {

/// The error that one far pair may make in a potential, in its first derivatives and in its second.
using AllowedErrors = std::array<double, 3>;

struct Interactions {
    std::vector<magnetic::Translation> far;  ///< by target box, and within one by falling order
    NearPairs near;
};

struct PairCriterion {
    AllowedErrors allowed;
    double relative;   ///< the error allowed of the pair's own field
    double near_cost;  ///< of the wanted sums, over that of B
    double softening;  ///< of the model, which the expansions leave out
};

[[nodiscard]] Interactions find_interactions(const SourceTree& sources, const BoxLevels& targets,
                                             const PairCriterion& criterion, const Workers& workers);

}  // namespace fieldsweep::field

#pragma once

// A target as every operator takes it: flat arrays of elements, basis functions and near pairs.

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/physics/mom/medium.hpp"
#include "kernels/physics/mom/near_pair.hpp"

namespace fieldsweep::mom {

/// The part of a basis function on one element, such as half an RWG function: the shape function of one corner (see
/// physics/mom/element.hpp) and its coefficient.
template <class Real>
struct LocalFunctionIn {
    std::uint32_t element;
    std::uint32_t corner;
    Real coefficient;
};
using LocalFunction = LocalFunctionIn<double>;

/// Two elements that are too close for the three-point quadrature rule.
struct NearPair {
    std::uint32_t test;
    std::uint32_t source;
    std::uint32_t direct;  ///< its own index or, with the source's image, that of the same two elements without it
};

/// Near pairs that take the same quadrature rule.
struct NearGroup {
    std::vector<physics::RulePoint> rule;  ///< on the test element
    bool source_is_segment = false;
    std::size_t first = 0;  ///< in Discretisation::near_pairs
    std::size_t count = 0;
    bool mixed = false;  ///< each pair has an electric and a magnetic current
    bool image = false;  ///< the source is mirrored in the ground. These groups come last
};

/// An entry in a source element's list of near pairs.
struct Neighbour {
    std::uint32_t test;
    std::uint32_t pair;
    bool transposed;  ///< the pair was integrated with test and source exchanged
};

/// Lengths are in a unit of about one element, so that single precision has the range for any target.
struct Discretisation {
    std::vector<physics::Element<double>> elements;
    std::vector<std::uint32_t>
        local_starts;  ///< function n is the sum of locals[local_starts[n] … local_starts[n + 1])
    std::vector<LocalFunction> locals;
    std::vector<NearPair> near_pairs;
    std::vector<NearGroup> near_groups;
    std::vector<std::uint32_t> neighbour_starts;  ///< likewise, for each element
    std::vector<Neighbour> neighbours;
    bool has_mfie = false;  ///< some element also tests the MFIE
    bool symmetric = true;  ///< M = Mᵀ, so each near pair is listed one way round only

    /// For each element. It is empty for bare metal in free space, the only target that can have the MFIE.
    std::vector<physics::Sides<int>> sides;
    std::size_t regions = 1;
    bool has_magnetic = false;        ///< some element carries a magnetic current
    bool has_ground = false;          ///< in z = 0
    std::size_t near_term_count = 0;  ///< see FrequencyTerms

    [[nodiscard]] bool has_media() const { return !sides.empty(); }
    [[nodiscard]] bool is_magnetic(std::uint32_t element) const { return has_magnetic && sides[element].magnetic == 1; }
    [[nodiscard]] bool is_segment(std::uint32_t element) const { return elements[element].vertex_offsets[2] == Vec3{}; }
    [[nodiscard]] std::size_t unknowns() const { return local_starts.size() - 1; }
    [[nodiscard]] std::span<const Neighbour> neighbours_of(std::uint32_t source) const {
        return {neighbours.data() + neighbour_starts[source], neighbours.data() + neighbour_starts[source + 1]};
    }
};

/// Functions are ordered so that each run of this many is compact in space, and so shares most of its elements.
inline constexpr std::size_t block_size = 256;

}  // namespace fieldsweep::mom

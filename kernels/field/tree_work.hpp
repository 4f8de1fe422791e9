#pragma once

// The work of the fast multipole method, as the flat lists that the host makes and either device runs.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/field/evaluator.hpp"
#include "kernels/field/field_model.hpp"
#include "kernels/physics/magnetic/expansions.hpp"

namespace fieldsweep {

/// The expansions of the boxes of a tree. Each box has one for each channel: a potential, or a component of one.
struct Expansions {
    std::vector<magnetic::ExpansionSphere> spheres;
    int order = 0;
    std::size_t channels = 0;
    std::vector<double> coefficients;

    Expansions() = default;

    /// All are zero.
    Expansions(std::vector<magnetic::ExpansionSphere> boxes, int highest_degree, std::size_t channel_count)
        : spheres(std::move(boxes)),
          order(highest_degree),
          channels(channel_count),
          coefficients(spheres.size() * channels * size()) {}

    [[nodiscard]] std::size_t size() const { return magnetic::expansion_size(order); }
    [[nodiscard]] double* of(std::size_t box) { return &coefficients[box * channels * size()]; }
    [[nodiscard]] const double* of(std::size_t box) const { return &coefficients[box * channels * size()]; }
};

/// The constants of all three kinds of translation, up to one order.
struct TranslationMatrices {
    int order = 0;
    std::vector<double> entries;
    std::vector<magnetic::SwapBlock> swaps;
    std::array<std::vector<std::uint32_t>, 3> shifts;  ///< by TranslationKind
    std::vector<magnetic::HarmonicStep> steps;

    [[nodiscard]] const std::vector<std::uint32_t>& shifts_of(magnetic::TranslationKind kind) const {
        return shifts[static_cast<std::size_t>(kind)];
    }
    [[nodiscard]] magnetic::TranslationTables tables(magnetic::TranslationKind kind) const {
        return {entries.data(), swaps.data(), shifts_of(kind).data(), order};
    }
};

/// Of translating one channel, in the units of FieldModel::operations. Measured.
[[nodiscard]] inline double translation_operations(int order) {
    return 2000 + (order + 1.0) * (order + 1.0) * (60 + 3.0 * order);
}

/// The two costly steps of the method, for the sources of one FieldModel. If one throws DeviceError it has added
/// nothing.
class TreeSums {
public:
    virtual ~TreeSums() = default;

    /// Adds multipoles to local expansions. The pairs of one target box are together.
    virtual void add_far(const TranslationMatrices& matrices, std::span<const magnetic::Translation> pairs,
                         const Expansions& multipoles, Expansions& locals) = 0;

    virtual void add_near(const NearPairs& pairs, const FieldTargets& targets) = 0;
};

}  // namespace fieldsweep

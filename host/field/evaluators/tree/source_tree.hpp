#pragma once

// The sources in boxes, with the multipole expansion of each box.

#include <array>
#include <vector>

#include "host/field/evaluators/tree/boxes.hpp"
#include "host/field/evaluators/tree/matrices.hpp"

namespace fieldsweep::field {

/// The potentials that are expanded: the three components of A, then V. The field comes from A if that is there.
struct Channels {
    bool a = false;
    bool v = false;

    /// Magnets need only V, unless A itself is wanted.
    Channels(const FieldModel& model, const WantedSums& wanted);

    [[nodiscard]] std::size_t count() const { return (a ? 3 : 0) + (v ? 1 : 0); }
    [[nodiscard]] std::size_t of_v() const { return a ? 3 : 0; }
};

/// A far box is at least this many times the sum of the two radii away.
inline constexpr double least_separation = 1.25;

struct SourceBox {
    std::array<SourceRange, source_kinds> ranges{};
    double operations = 0;  ///< of its direct sum at one point

    // The root of the sum of the squares of its sources' strengths, as currents and as dipoles.
    double currents = 0;
    double dipoles = 0;
};

class SourceTree {
public:
    /// Reorders the sources of `model`, so that those of each box are together.
    SourceTree(FieldModel& model, const Channels& channels, const Workers& workers);

    /// Expands the whole of each source, by Gauss rules that are good to `tolerance` of its field.
    void expand(int order, double tolerance);

    [[nodiscard]] const BoxLevels& levels() const { return levels_; }
    [[nodiscard]] const SourceBox& box(std::size_t index) const { return boxes_[index]; }
    [[nodiscard]] const Channels& channels() const { return channels_; }
    [[nodiscard]] const TranslationMatrices& matrices() const { return matrices_; }
    [[nodiscard]] const HarmonicDerivatives& derivatives() const { return derivatives_; }
    [[nodiscard]] const Expansions& multipoles() const { return multipoles_; }

    /// The size of a box's multipoles of degree 0. Then, for n up to one past the order, the largest size from n on.
    [[nodiscard]] std::span<const double> powers(std::size_t index) const {
        const std::size_t count = matrices_.order + 2;
        return std::span(powers_).subspan(index * count, count);
    }

private:
    SourceTree(FieldModel& model, const Channels& channels, const Workers& workers, std::vector<TreeItem> items);

    void reorder(std::span<TreeItem> items);
    void expand_leaf(std::size_t index, double tolerance);
    void measure_powers(std::size_t index);

    FieldModel& model_;
    Channels channels_;
    const Workers& workers_;
    BoxLevels levels_;
    std::vector<SourceBox> boxes_;
    TranslationMatrices matrices_;
    HarmonicDerivatives derivatives_{0};
    Expansions multipoles_;
    std::vector<double> powers_;
};

[[nodiscard]] std::size_t source_count(const FieldModel& model);

}  // namespace fieldsweep::field

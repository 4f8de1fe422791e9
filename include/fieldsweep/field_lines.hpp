#pragma once

// Lines of B for the sources of field.hpp.

#include <cstddef>
#include <span>
#include <variant>
#include <vector>

#include "fieldsweep/field.hpp"

namespace FIELDSWEEP_PUBLIC fieldsweep {

struct ArcLengths {
    std::vector<double> lengths;  ///< m from the start, in any order; negative against B
};

/// The first crossings of a half-plane that is bounded by the z axis, going along B.
struct PoincareSection {
    double phi = 0;  ///< degrees
    int turns = 1;   ///< the number of crossings
};

using LineSampling = std::variant<ArcLengths, PoincareSection>;

struct LinePoint {
    std::size_t index = 0;  ///< of its length or its crossing, from 0
    double length = 0;      ///< m along the line from its start
    Vec3 position;          ///< m
    Vec3 flux_density;      ///< T
};

struct FieldLines {
    /// One for each start, with its points by rising index. A line that ended early lacks those that it did not reach.
    std::vector<std::vector<LinePoint>> lines;
    std::size_t ended_early = 0;  ///< at a null or a singular point, or because they stopped crossing
    FieldSummary summary;         ///< its points are those at which B was found
};

/// The tolerance bounds the error of each step over its length. One warning counts the lines that ended early.
[[nodiscard]] FieldLines trace_lines(std::span<const FieldSource> sources, std::span<const Vec3> starts,
                                     const LineSampling& sampling, const Execution& execution = {},
                                     const FieldSolver& solver = {});

}  // namespace fieldsweep

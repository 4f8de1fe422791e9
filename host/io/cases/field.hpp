#pragma once

// The tables of the commands field, force, inductance and lines.

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "fieldsweep/field_lines.hpp"
#include "fieldsweep/force.hpp"
#include "fieldsweep/survey.hpp"
#include "host/io/case_file.hpp"
#include "host/io/field/points.hpp"

namespace fieldsweep::io {

struct CaseSources {
    std::vector<FieldSource> sources;  ///< at least one

    /// The varying part of each harmonic model that has no epoch, and so takes that of each point.
    std::vector<VaryingHarmonics> dated;
    std::optional<double> fixed_epoch;  ///< of a model that varies in time, if one is given
};

/// What a program may give, as io::AlreadyRead, in place of a [[source]].
using KnownSources = std::shared_ptr<const CaseSources>;

/// Each [[source]].
[[nodiscard]] CaseSources read_sources(const Section& root, const Execution& execution);

/// The same for a study without dates, in which a model that varies in time needs an epoch.
[[nodiscard]] std::vector<FieldSource> read_undated_sources(const Section& root, const Execution& execution);

struct FieldCase : CaseSources {
    PointTable points;
};

/// Each [[source]], and [points]. With `wants_dates` a file's dates are read even if no source needs them.
[[nodiscard]] FieldCase read_field_case(const Section& root, bool wants_dates, const Execution& execution);

/// [points]. `options` gains the keys units and keep.
[[nodiscard]] PointTable read_field_points(const Section& root, PointOptions options, const Execution& execution);

/// The key units of a source or of [points].
[[nodiscard]] std::optional<Unit> length_unit(const Section& keys);

[[nodiscard]] FieldSolver read_field_solver(const Section& root);    ///< [solver]
[[nodiscard]] FieldQuantities read_quantities(const Section& root);  ///< [output]
[[nodiscard]] LineSampling read_line_sampling(const Section& root);  ///< [lines]

/// The sweeps of [body], slowest first.
inline constexpr std::array<const char*, 6> pose_keys{"dx", "dy", "dz", "rx", "ry", "rz"};
using PoseSweeps = std::array<std::vector<double>, pose_keys.size()>;

[[nodiscard]] PoseSweeps read_pose_sweeps(const Section& root);
[[nodiscard]] MovingBody read_body(const Section& root);

}  // namespace fieldsweep::io

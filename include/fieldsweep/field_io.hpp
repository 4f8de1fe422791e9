#pragma once

// The files of field maps. Every fault is an InputError with the file and the line. Only the callbacks of an
// Execution are used.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>

#include "fieldsweep/field.hpp"

namespace FIELDSWEEP_PUBLIC fieldsweep {

struct HarmonicsFile {
    std::filesystem::path path;            ///< a table of n, m, g and h; .shc; .cof; the IGRF's table; or SHTOOLS
    std::optional<double> tesla_per_unit;  ///< by default the file's own; else 1 for a plain table, and 1e-9
    std::optional<double> epoch;           ///< a decimal year, which a model that varies in time needs
    std::optional<int> degree;             ///< the highest to keep
};

/// An internal model, in Schmidt's normalization unless the file states another. Its radius is the one that the file
/// states, or else 6371.2 km; from a plain table that states none it is 0, and the caller sets it.
[[nodiscard]] Harmonics read_harmonics(const HarmonicsFile& file, const Execution& execution = {});

/// A MAKEGRID file. `scale` is empty, or has a factor on the currents of each group, from group 1 on.
[[nodiscard]] CoilSet read_coils(const std::filesystem::path& path, std::span<const double> scale = {},
                                 const Execution& execution = {});

/// A table with the columns x, y, z, perhaps rx, ry, rz, and perhaps scale; or a .npy array of 3, 6 or 7 such columns.
[[nodiscard]] std::vector<SourceCopy> read_copies(const std::filesystem::path& path, const Execution& execution = {});

/// A .npy array of shape (…, 3), or a table with the columns x, y, z; r, theta, phi; r, phi, z; or latitude and
/// longitude with a height, a radius or neither. Up to `most_in_memory` points come as a list, and more as a stream,
/// which can be read once.
[[nodiscard]] FieldPoints read_points(const std::filesystem::path& path, std::size_t most_in_memory = 1 << 20);

/// The same, with warnings of what is doubtful in the file. A stream keeps a copy of `execution`.
[[nodiscard]] FieldPoints read_points(const std::filesystem::path& path, std::size_t most_in_memory,
                                      const Execution& execution);

}  // namespace fieldsweep

#pragma once

// The parsers behind fieldsweep/field_io.hpp. They also read from memory.

#include <istream>
#include <memory>
#include <string>

#include "fieldsweep/field_io.hpp"
#include "host/io/text.hpp"

namespace fieldsweep::io {

/// The extension of `file.path` picks the format; the path is not opened.
[[nodiscard]] Harmonics parse_harmonics(LineReader lines, const HarmonicsFile& file, const Execution& execution);

[[nodiscard]] CoilSet parse_coils(LineReader lines, std::span<const double> scale, const Execution& execution);

/// Both give a stream.
[[nodiscard]] FieldPoints parse_point_table(LineReader lines);
[[nodiscard]] FieldPoints parse_npy_points(std::shared_ptr<std::istream> bytes, const std::string& name);

}  // namespace fieldsweep::io

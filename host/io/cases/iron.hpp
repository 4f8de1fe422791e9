#pragma once

#include <vector>

#include "fieldsweep/magnetics.hpp"
#include "host/io/case_file.hpp"
#include "host/io/text.hpp"

namespace fieldsweep::io {

/// The optional table [iron].
[[nodiscard]] Iron read_iron(const Section& root);

/// A table with the columns H and B. The origin is added if the table leaves it out.
[[nodiscard]] std::vector<BhPoint> read_bh_table(LineReader lines);

}  // namespace fieldsweep::io

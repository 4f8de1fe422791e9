#pragma once

// Sources whose numbers are listed in the case itself, where others name a file.

#include <vector>

#include "fieldsweep/field.hpp"
#include "host/io/case_file.hpp"

namespace fieldsweep::io {

/// From the keys `g` and `h`, whose rows are degrees and whose columns are orders, with `units` and `degree`.
[[nodiscard]] std::vector<Harmonics::Term> read_listed_terms(const Section& keys);

/// For the copies of a dipole of 1 A·m² along z: turns and scales each so that it has its own row of `moments`.
void apply_listed_moments(const Value& moments, std::vector<SourceCopy>& copies);

}  // namespace fieldsweep::io

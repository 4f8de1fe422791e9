#pragma once

#include <cstddef>
#include <vector>

#include "fieldsweep/field.hpp"
#include "host/io/case_file.hpp"

namespace fieldsweep::io {

/// Each [[source]]. There is at least one.
[[nodiscard]] std::vector<FieldSource> read_field_sources(const Section& root, const Execution& execution);

/// [points]. A file of more than `most_in_memory` points comes as a stream.
[[nodiscard]] FieldPoints read_field_points(const Section& root, std::size_t most_in_memory = 1 << 20);

}  // namespace fieldsweep::io

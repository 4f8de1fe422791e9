#pragma once

#include "fieldsweep/image.hpp"
#include "host/io/case_file.hpp"

namespace fieldsweep::io {

/// Reads the meshes and decks that the case names, too. A deck's FR, EX and RP cards stand in for a missing sweep.
[[nodiscard]] RcsProblem read_rcs(const CaseFile& file, const Execution& execution);

/// From the optional table [image].
[[nodiscard]] ImageSettings read_image_settings(const CaseFile& file);

}  // namespace fieldsweep::io

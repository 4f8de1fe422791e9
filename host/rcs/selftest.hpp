#pragma once

#include <vector>

#include "fieldsweep/execution.hpp"
#include "host/runtime/check.hpp"

namespace fieldsweep::rcs {

/// Runs every kernel and solver of the RCS sweep on the device of `execution`, against the Mie series and the CPU.
[[nodiscard]] std::vector<runtime::Check> selftest(const Execution& execution);

}  // namespace fieldsweep::rcs

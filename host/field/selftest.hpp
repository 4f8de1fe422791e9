#pragma once

#include <vector>

#include "fieldsweep/execution.hpp"
#include "host/runtime/check.hpp"

namespace fieldsweep::field {

/// Each kind of source on the device of `execution`, against a closed form and against the CPU. The CPU itself is
/// compared with its plainest instruction set. A GPU is timed on work that takes at least `seconds`.
[[nodiscard]] std::vector<runtime::Check> selftest(const Execution& execution, double seconds = 0.25);

}  // namespace fieldsweep::field

#pragma once

#include <nanobind/nanobind.h>

#include <cstddef>

#include "fieldsweep/rcs.hpp"

namespace fieldsweep::python {

/// The fields of fieldsweep.Currents.
[[nodiscard]] nanobind::dict to_dict(InducedCurrents currents);

[[nodiscard]] std::size_t bytes_of(const InducedCurrents& currents);

}  // namespace fieldsweep::python

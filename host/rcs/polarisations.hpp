#pragma once

#include <array>

#include "fieldsweep/rcs.hpp"

namespace fieldsweep::rcs {

/// For doing the same to each amplitude of a row.
inline constexpr std::array polarisations{&Scattering::vv, &Scattering::vh, &Scattering::hv, &Scattering::hh};

}  // namespace fieldsweep::rcs

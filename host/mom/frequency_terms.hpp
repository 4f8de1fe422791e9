#pragma once

#include <complex>
#include <span>

#include "host/common/media.hpp"
#include "host/mom/discretise.hpp"
#include "kernels/mom/operator.hpp"

namespace fieldsweep::mom {

/// What a sheet, an opaque surface, a lossy wire or a load adds to the impedance matrix between the shape functions of
/// two elements, over η₀. One between different elements is given both ways round.
struct Impedance {
    std::uint32_t test;  ///< as Simplex::origin
    std::uint32_t source;
    bool magnetic = false;  ///< between magnetic currents, and otherwise between electric ones
    physics::PairTable<std::complex<double>> values{};
};

/// `impedance` × ∫ f·f′ over one element. That of a wire is per metre.
[[nodiscard]] Impedance distributed_impedance(const Simplex& element, std::complex<double> impedance,
                                              bool magnetic = false);

/// One region at one frequency.
struct Region {
    Constitutive medium;
    bool fast_varying = false;  ///< see physics::Medium
};

/// `k` is the wavenumber in free space, in the unit of `discretisation`.
[[nodiscard]] FrequencyTerms frequency_terms(const Discretised& discretisation, double k,
                                             std::span<const Region> regions, std::span<const Impedance> impedances);

}  // namespace fieldsweep::mom

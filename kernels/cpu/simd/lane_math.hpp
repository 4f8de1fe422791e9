#pragma once

// The logarithm and the arc tangent on double lanes, to two or three units in the last place, for finite arguments.
// The polynomials are Chebyshev fits.

#include <cstddef>
#include <cstdint>
#include <numbers>

#include "kernels/cpu/simd/lanes.hpp"

namespace fieldsweep::cpu {

/// For positive, normal x = 2ᵉm with √½ ≤ m < √2: log x = e log 2 + 2 artanh((m − 1)/(m + 1)).
template <std::size_t N>
Lanes<double, N> log(const Lanes<double, N>& x) {
    using L = Lanes<double, N>;
    using Unsigned [[gnu::vector_size(registers::bytes)]] = std::uint64_t;
    constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
    constexpr std::uint64_t one = 0x3ff0000000000000;
    constexpr std::uint64_t two_to_52 = 0x4330000000000000;
    L mantissa;
    L exponent;
    FIELDSWEEP_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
        const Unsigned shifted = Unsigned(x.parts[i]) + (one - root_half);
        mantissa.parts[i] = registers::Doubles((shifted & 0x000fffffffffffff) + root_half);
        exponent.parts[i] = registers::Doubles((shifted >> 52) | two_to_52) - (0x1p52 + 1023);
    }
    const L s = (mantissa - 1) / (mantissa + 1);
    const L u = s * s;
    const L tail =
        physics::polynomial(u, 0.3333333333333335, 0.19999999999949095, 0.14285714313285103, 0.11111105518908294,
                            0.09091448091741543, 0.07665743617932867, 0.07309671726756307);
    return exponent * std::numbers::ln2 + 2 * (s + s * u * tail);
}

template <std::size_t N>
Lanes<double, N> log1p(const Lanes<double, N>& x) {
    const auto sum = 1 + x;
    // The second term restores what the sum rounded away, which matters only while x is small.
    return log(sum) + select(abs(x) < 0.5, (x - (sum - 1)) * (1 - x + x * x), 0.0);
}

/// Zero where both arguments are.
template <std::size_t N>
Lanes<double, N> atan2(const Lanes<double, N>& y, const Lanes<double, N>& x) {
    using L = Lanes<double, N>;
    using std::numbers::pi;
    const L small = min(abs(x), abs(y));
    const L large = max(max(abs(x), abs(y)), 1e-300);
    // Past tan(π/8), atan t = π/4 + atan((t − 1)/(t + 1)).
    const auto folded = small > (std::numbers::sqrt2 - 1) * large;
    const L t = select(folded, small - large, small) / select(folded, small + large, large);
    const L u = t * t;
    const L tail =
        physics::polynomial(u, -0.3333333333333333, 0.1999999999999548, -0.14285714284657894, 0.11111111014561013,
                            -0.09090904549884611, 0.07692182535116648, -0.06664502215671447, 0.058580687568615106,
                            -0.05085030492810941, 0.03921955253255129, -0.019162068915902577);
    L angle = t + t * u * tail + select(folded, pi / 4, L(0));
    angle = select(abs(y) > abs(x), pi / 2 - angle, angle);
    return copysign(select(x < 0, pi - angle, angle), y);
}

}  // namespace fieldsweep::cpu

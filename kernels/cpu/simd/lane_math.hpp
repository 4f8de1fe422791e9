#pragma once

// The exponential, the logarithm and the arc tangent on lanes, to two or three units in the last place, for finite
// arguments. The polynomials of the last two are Chebyshev fits, made by scripts/lib/coefficients.py.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <numbers>

#include "kernels/cpu/simd/lanes.hpp"

namespace fieldsweep::cpu {

/// log(a/b) for positive, normal a and b, with one division. The difference of their bits is nearly log₂(a/b), and
/// with e the whole number nearest to it and c = 2ᵉb, log(a/b) = e log 2 + 2 artanh((a − c)/(a + c)).
template <std::size_t N>
Lanes<double, N> log_ratio(const Lanes<double, N>& a, const Lanes<double, N>& b) {
    using L = Lanes<double, N>;
    using Unsigned [[gnu::vector_size(registers::bytes)]] = std::uint64_t;
    constexpr std::uint64_t half = std::uint64_t{1} << 51;
    constexpr std::uint64_t bias = std::uint64_t{1} << 63;
    constexpr std::uint64_t two_to_52 = 0x4330000000000000;
    L c;
    L exponent;
    FIELDSWEEP_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
        const Unsigned difference = Unsigned(a.parts[i]) - Unsigned(b.parts[i]) + half;
        c.parts[i] = registers::Doubles(Unsigned(b.parts[i]) + (difference & 0xfff0000000000000));
        exponent.parts[i] = registers::Doubles((difference >> 52) ^ (two_to_52 | bias >> 52)) - (0x1p52 + 2048);
    }
    const L s = (a - c) / (a + c);
    const L u = s * s;
    const L tail =
        physics::polynomial(u, 0.6666666666666666, 0.400000000000078, 0.2857142856733919, 0.22222223037807243,
                            0.18181738454723026, 0.15388834677801916, 0.1321036048513262, 0.13604015707124079);
    return exponent * std::numbers::ln2 + s * (2 + u * tail);
}

template <std::size_t N>
Lanes<double, N> log(const Lanes<double, N>& x) {
    return log_ratio(x, Lanes<double, N>(1));
}

/// In single precision, by the same steps, with b = 1.
template <std::size_t N>
Lanes<float, N> log(const Lanes<float, N>& a) {
    using L = Lanes<float, N>;
    using Bits = registers::BitsOf<float>;
    constexpr std::int32_t one = 0x3f800000;
    constexpr std::int32_t half = 1 << 22;
    L c;
    L exponent;
    FIELDSWEEP_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
        const Bits whole = (Bits(a.parts[i]) - (one - half)) >> 23;
        c.parts[i] = registers::Floats(one + (whole << 23));
        exponent.parts[i] = __builtin_convertvector(whole, registers::Floats);
    }
    const L s = (a - c) / (a + c);
    return exponent * std::numbers::ln2_v<float> +
           s * physics::polynomial(s * s, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9);
}

template <std::size_t N>
Lanes<double, N> log1p(const Lanes<double, N>& x) {
    const auto sum = 1 + x;
    // The second term restores what the sum rounded away, which matters only while x is small.
    return log(sum) + select(abs(x) < 0.5, (x - (sum - 1)) * (1 - x + x * x), 0.0);
}

/// For a normal result. With n the whole number nearest to x/log 2, it is 2ⁿ times Taylor's series of the rest.
template <class T, std::size_t N>
Lanes<T, N> exp(const Lanes<T, N>& x) {
    using L = Lanes<T, N>;
    constexpr int mantissa = std::numeric_limits<T>::digits - 1;
    const L n = rint(x * std::numbers::log2e_v<T>);
    const L r = (x - n * T(0.693359375)) + n * T(2.1219444005469058e-4);  // the first part of log 2 is exact
    L tail = T(1.0 / 720);
    if constexpr (mantissa > 23) {
        tail = physics::polynomial(r, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800,
                                   1.0 / 479001600);
    }
    // Adding 2^mantissa leaves the biased exponent in the lowest bits.
    const L biased = n + T((std::int64_t{1} << mantissa) + std::numeric_limits<T>::max_exponent - 1);
    const L power =
        per_register<L>([](auto part) { return typename L::Register(typename L::Bits(part) << mantissa); }, biased);
    return power *
           (1 + r * (1 + r * (T(1.0 / 2) + r * (T(1.0 / 6) + r * (T(1.0 / 24) + r * (T(1.0 / 120) + r * tail))))));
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
        physics::polynomial(u, -0.3333333333333333, 0.1999999999999552, -0.14285714284666542, 0.11111111015256361,
                            -0.09090904578123903, 0.07692183190826087, -0.06664511447381948, 0.0585814891280221,
                            -0.0508544973794026, 0.03923165829558719, -0.01917688711906226);
    L angle = t + t * u * tail + select(folded, pi / 4, L(0));
    angle = select(abs(y) > abs(x), pi / 2 - angle, angle);
    return copysign(select(x < 0, pi - angle, angle), y);
}

}  // namespace fieldsweep::cpu

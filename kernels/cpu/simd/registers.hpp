#pragma once

// One SIMD register, and the few operations on it that the compiler's vector extension lacks. This is the only file
// with intrinsics.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#ifdef __x86_64__
// GCC 12 takes the intrinsics' own undefined registers for our mistake.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace fieldsweep::cpu::registers {

// The tests define FIELDSWEEP_PORTABLE_AVX512 to run the AVX-512 source, at its own width, on any processor.
#if defined(__AVX512F__) || defined(FIELDSWEEP_PORTABLE_AVX512)
inline constexpr std::size_t bytes = 64;
#elif defined(__AVX2__)
inline constexpr std::size_t bytes = 32;
#else
inline constexpr std::size_t bytes = 16;
#endif

#ifdef __aarch64__
inline constexpr std::size_t count = 32;
#else
inline constexpr std::size_t count = bytes == 64 ? 32 : 16;
#endif

using Floats [[gnu::vector_size(bytes)]] = float;
using Doubles [[gnu::vector_size(bytes)]] = double;

template <class T>
using Of = std::conditional_t<std::is_same_v<T, float>, Floats, Doubles>;

/// What a comparison gives: integers as wide as T, with all bits set where it holds.
template <class T>
using BitsOf = decltype(Of<T>{} < Of<T>{});

#if defined(__AVX512F__)

inline Floats sqrt(Floats x) { return _mm512_sqrt_ps(x); }
inline Doubles sqrt(Doubles x) { return _mm512_sqrt_pd(x); }
inline Floats rint(Floats x) { return _mm512_roundscale_ps(x, _MM_FROUND_NO_EXC); }
inline Doubles rint(Doubles x) { return _mm512_roundscale_pd(x, _MM_FROUND_NO_EXC); }
inline Floats min(Floats a, Floats b) { return _mm512_min_ps(a, b); }
inline Doubles min(Doubles a, Doubles b) { return _mm512_min_pd(a, b); }
inline Floats max(Floats a, Floats b) { return _mm512_max_ps(a, b); }
inline Doubles max(Doubles a, Doubles b) { return _mm512_max_pd(a, b); }

inline Floats estimate_inverse_sqrt(Floats x) { return _mm512_rsqrt14_ps(x); }
inline Doubles estimate_inverse_sqrt(Doubles x) { return _mm512_rsqrt14_pd(x); }

template <class Bits>
bool any(Bits mask) {
    return _mm512_test_epi32_mask(__m512i(mask), __m512i(mask)) != 0;
}

#else
#if defined(__AVX2__)

inline Floats sqrt(Floats x) { return _mm256_sqrt_ps(x); }
inline Doubles sqrt(Doubles x) { return _mm256_sqrt_pd(x); }
inline Floats rint(Floats x) { return _mm256_round_ps(x, _MM_FROUND_NO_EXC); }
inline Doubles rint(Doubles x) { return _mm256_round_pd(x, _MM_FROUND_NO_EXC); }

template <class Bits>
bool any(Bits mask) {
    return _mm256_testz_si256(__m256i(mask), __m256i(mask)) == 0;
}

#elif defined(__aarch64__)

inline Floats sqrt(Floats x) { return vsqrtq_f32(x); }
inline Doubles sqrt(Doubles x) { return vsqrtq_f64(x); }
inline Floats rint(Floats x) { return vrndnq_f32(x); }
inline Doubles rint(Doubles x) { return vrndnq_f64(x); }

template <class Bits>
bool any(Bits mask) {
    return vmaxvq_u32(uint32x4_t(mask)) != 0;
}

#else

template <class Register>
Register sqrt(Register x) {
    for (std::size_t lane = 0; lane < bytes / sizeof(x[0]); ++lane) x[lane] = std::sqrt(x[lane]);
    return x;
}

// Adding 1.5 × 2^digits pushes the fraction out of the mantissa. It holds for |x| below a third of that.
inline Floats rint(Floats x) { return (x + 0x1.8p23F) - 0x1.8p23F; }
inline Doubles rint(Doubles x) { return (x + 0x1.8p52) - 0x1.8p52; }

template <class Bits>
bool any(Bits mask) {
    std::int64_t merged = 0;
    for (std::size_t lane = 0; lane < bytes / 8; ++lane) merged |= BitsOf<double>(mask)[lane];
    return merged != 0;
}

#endif

template <class Register>
Register min(Register a, Register b) {
    return a < b ? a : b;
}
template <class Register>
Register max(Register a, Register b) {
    return a > b ? a : b;
}

#endif

#if defined(__AVX512F__) || defined(FIELDSWEEP_PORTABLE_AVX512)

#ifdef FIELDSWEEP_PORTABLE_AVX512
/// As far off as the instruction may be.
template <class Register>
Register estimate_inverse_sqrt(Register x) {
    return (1 + 0x1p-14F) / sqrt(x);
}
#endif

// The estimate y is good to 14 bits. With e = 1 − xy², 1/√x = y (1 + e/2 + 3e²/8 + 5e³/16 + …).
inline Floats inverse_sqrt(Floats x) {
    const Floats y = estimate_inverse_sqrt(x);
    return y + 0.5F * y * (1.0F - x * y * y);
}
inline Doubles refine_root(Doubles estimate, Doubles e) {
    return estimate + estimate * e * (0.5 + e * (0.375 + e * 0.3125));
}
inline Doubles inverse_sqrt(Doubles x) {
    const Doubles y = estimate_inverse_sqrt(x);
    return refine_root(y, 1.0 - x * y * y);
}
inline Doubles quick_sqrt(Doubles x) {
    const Doubles y = estimate_inverse_sqrt(x);
    return refine_root(x * y, 1.0 - x * y * y);
}
inline Floats quick_sqrt(Floats x) { return x * inverse_sqrt(x); }

#else

template <class Register>
Register inverse_sqrt(Register x) {
    return 1 / sqrt(x);
}
template <class Register>
Register quick_sqrt(Register x) {
    return sqrt(x);
}

#endif

/// While it lives, results too small for a normal double are zero. Subnormal numbers are a hundred times as slow.
/// On processors other than x86-64 it does nothing.
class [[maybe_unused]] FlushToZero {
public:
#ifdef __x86_64__
    FlushToZero() { _mm_setcsr(before_ | _MM_FLUSH_ZERO_ON); }
    ~FlushToZero() { _mm_setcsr(before_); }

private:
    unsigned before_ = _mm_getcsr();
#endif
};

}  // namespace fieldsweep::cpu::registers

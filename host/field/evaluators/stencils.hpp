#pragma once

// Interpolation of band-limited functions from evenly spaced samples, to about 1e-12 of their peak.

#include <array>

#include "kernels/cpu/field/field_kernels.hpp"

namespace fieldsweep::field {

/// A windowed sinc, for plain samples taken `oversampling` times as densely as the highest frequency needs.
struct SincStencil {
    int oversampling;
    cpu::Stencil stencil;
};

/// The sparser samples need more taps.
[[nodiscard]] const std::array<SincStencil, 3>& sinc_stencils();

/// The window alone, as in a non-uniform FFT. It is shorter and needs fewer samples, but each frequency in them must
/// first be divided by window_response().
inline constexpr double window_oversampling = 1.58;
[[nodiscard]] const cpu::Stencil& window_stencil();

/// The value in the middle of the samples that one window covers, which start at `first`.
[[nodiscard]] Vec3 windowed(const Vec3* first);

/// `frequency` is in radians a sample.
[[nodiscard]] double window_response(double frequency);

}  // namespace fieldsweep::field

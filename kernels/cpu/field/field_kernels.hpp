#pragma once

// Field maps on SIMD lanes. Each function runs on the calling thread; the host shares out the work.

#include <array>
#include <cstddef>
#include <span>

#include "kernels/cpu/dispatch.hpp"
#include "kernels/field/evaluator.hpp"
#include "kernels/field/rounded_model.hpp"
#include "kernels/physics/complex.hpp"

namespace fieldsweep::cpu {

/// A circle of points about the z axis of a series, and perhaps its mirror image in z = 0.
struct Ring {
    double rho = 0;  ///< may be negative, for a ring past the pole
    double z = 0;
    Vec3* b = nullptr;  ///< where its field goes
    Vec3* mirror_b = nullptr;
};

/// The azimuths of the points of every ring.
struct RingAzimuths {
    std::size_t count = 0;
    std::size_t stride = 1;  ///< from one azimuth's B to the next

    /// exp(2πjk/L) for k < L, if the azimuths are steps of 1/L turn, which an FFT can serve.
    std::span<const physics::Complex<double>> roots;
    /// With roots: a factor on each order m, which is exp(jmφ₀) for azimuths from φ₀.
    std::span<const physics::Complex<double>> order_factors;
    /// Without roots: exp(jφ) of each azimuth.
    std::span<const physics::Complex<double>> directions;
};

/// The weights of the samples around a position between two of them, as polynomials.
struct Stencil {
    static constexpr std::size_t most_taps = 40;
    static constexpr std::size_t degree = 14;

    std::size_t taps = 0;
    /// Of x = 2·(position − floor(position)) − 1, from the highest power down. Tap i is i + 1 − taps/2 from floor.
    double coefficients[degree + 1][most_taps] = {};
};

/// B sampled on several spheres, by sphere, row (θ) and column (φ).
struct ShellSamples {
    static constexpr std::size_t most_spheres = 16;
    static constexpr std::size_t column_taps = 16;

    const Vec3* b = nullptr;
    std::size_t spheres = 0;
    std::size_t rows = 0;
    std::size_t columns = 0;
    const Stencil* row_stencil = nullptr;
    const Stencil* column_stencil = nullptr;
};

/// A place among the samples, with its stencils inside them.
struct ShellQuery {
    static constexpr std::size_t most_at_once = 32;

    double row;
    double column;
    std::array<double, ShellSamples::most_spheres> sphere_weights;
    Vec3 b;  ///< the answer
};

inline constexpr std::size_t ring_order_bytes = 12 * sizeof(double);

struct FieldKernels {
    std::size_t lanes;  ///< doubles in a register

    /// Adds B and J, of the selected sources or, if that is null, of all. It leaves out the B of the filaments if the
    /// gradient is wanted too.
    void (*add_field)(const FieldModel& model, const SourceSelection* selection, const FieldTargets& targets);

    /// The same, and quicker for paths at one point. It sums in another order, so it is only for a map of one point: in
    /// a larger one, the rounding would depend on how the threads divide the points.
    decltype(add_field) add_field_at_lone_point;

    /// Also adds the estimated rounding error at each point to `errors`.
    void (*add_rounded)(const RoundedModel& model, const FieldTargets& targets, double* errors);

    /// Writes the field of a series on rings, given in its own axes. Where it overflows the result is not finite.
    /// `scratch` is aligned to a cache line, with ring_order_bytes for each order of each ring, in whole registers.
    void (*synthesize_rings)(const magnetic::Series& series, const magnetic::Tables& tables,
                             std::span<const Ring> rings, const RingAzimuths& azimuths, std::byte* scratch);

    /// Quickest for queries that lie close together.
    void (*interpolate)(const ShellSamples& samples, std::span<ShellQuery> queries);
};

FIELDSWEEP_DECLARE_KERNELS(FieldKernels, field)

struct QuantityKernels {
    /// Adds the gradient, with the B of the filaments, and the potentials.
    void (*add_quantities)(const FieldModel& model, const SourceSelection* selection, const FieldTargets& targets);
};

FIELDSWEEP_DECLARE_KERNELS(QuantityKernels, quantity)

}  // namespace fieldsweep::cpu

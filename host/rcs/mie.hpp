#pragma once

// The exact scattering of a perfectly conducting sphere, for checks.

#include <complex>
#include <vector>

namespace fieldsweep::rcs {

class MieSphere {
public:
    MieSphere(double radius, double frequency);

    /// For a wave that comes from +z with E along x, and `theta` in radians.
    struct Pair {
        std::complex<double> e_plane;  ///< along θ̂ at φ = 0
        std::complex<double> h_plane;  ///< along x at φ = 90°
    };

    /// S in metres. At θ = 0 both are the backscatter.
    [[nodiscard]] Pair amplitudes(double theta) const;

    /// The surface current in A/m, for 1 V/m.
    [[nodiscard]] Pair currents(double theta) const;

private:
    /// Σ (2n + 1)/(n(n + 1)) × (electric τₙ + magnetic πₙ), and the same with πₙ and τₙ exchanged.
    template <class Coefficients>
    [[nodiscard]] Pair sum(double theta, const Coefficients& coefficients) const;

    double k_;
    double ka_;
    std::vector<std::complex<double>> hankel_;  ///< ka hₙ⁽²⁾(ka), whose real part is ka jₙ(ka)
};

}  // namespace fieldsweep::rcs

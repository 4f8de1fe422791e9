#pragma once

#include <cmath>
#include <vector>

namespace fieldsweep::geometry {

struct GaussPoint {
    double place;
    double weight;
};

/// The Gauss–Legendre rule on [0, 1], in rising order.
[[nodiscard]] std::vector<GaussPoint> gauss_rule(int points);

/// The same, worked out once on each thread.
[[nodiscard]] const std::vector<GaussPoint>& shared_gauss_rule(int points);

/// The factor by which each further node cuts the error of a Gauss rule along a line of this `length`, if the nearest
/// singularity of the integrand is `gap` away. It is the square of the parameter of Bernstein's ellipse.
[[nodiscard]] inline double gauss_convergence(double length, double gap) {
    const double ratio = 2 * gap / length;
    const double ellipse = ratio + std::sqrt(ratio * ratio + 1);
    return ellipse * ellipse;
}

/// The nodes that bring the relative error down to `tolerance`. It is no whole number.
[[nodiscard]] inline double gauss_nodes_for(double convergence, double tolerance) {
    return -std::log(tolerance) / std::log(convergence);
}

}  // namespace fieldsweep::geometry

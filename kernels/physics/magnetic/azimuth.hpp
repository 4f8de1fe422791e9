#pragma once

// Integration over ψ, the azimuth of a swept section less that of the point. The integrands are analytic but for
// singularities at ψ = ±jτ, so Gauss panels that grow in step with their distance from there converge at one rate,
// however near the point is. Each lane follows its own panels.

#include "kernels/physics/magnetic/straight.hpp"

namespace fieldsweep::physics::magnetic {

/// Radians. Beyond this the sines and cosines in an integrand would need more nodes.
inline constexpr double longest_panel = 2;

/// A lower bound on τ, from cosh τ = 1 + d²/(2ρρ′) with d the distance to the outline of the section.
template <class T>
FIELDSWEEP_INLINE T singularity_depth(const Section& section, const T& rho, const T& z) {
    const T radial = max(section.inner_radius - rho, rho - section.outer_radius);
    const T axial = abs(z) - section.half_height;
    const T outside_radial = max(radial, T(0));
    const T outside_axial = max(axial, T(0));
    const T d = max(sqrt(outside_radial * outside_radial + outside_axial * outside_axial), -max(radial, axial));
    const T depth = d / (quick_sqrt(rho * min(rho + d, T(section.outer_radius)) + least_square) + d / 6);
    // On the outline the panels on the two sides of ψ = 0 mirror each other, which gives the principal value.
    return select(d == 0, T(1e-16), max(depth, T(1e-30)));
}

/// The range of |ψ| from `from` to `to`, on the side of ψ = 0 that `sign` gives. It is empty unless from < to.
template <class T>
struct Arc {
    T from;
    T to;
    T sign;
};

template <class T>
struct Azimuth {
    T sine;
    T versine;  ///< 1 − cos ψ, to full relative precision
};

/// Calls `add(azimuth, weight)` at each node of the three arcs.
template <class T, class Add>
FIELDSWEEP_INLINE void integrate_arcs(Arc<T> arc, Arc<T> second, Arc<T> third, const T& depth, const GaussNode* rule,
                                      const Add& add) {
    const auto next_if_done = [](Arc<T>& done, Arc<T>& next) {
        const auto empty = !(done.from < done.to);
        done = {select(empty, next.from, done.from), select(empty, next.to, done.to),
                select(empty, next.sign, done.sign)};
        next.to = select(empty, next.from, next.to);
    };
    for (;;) {
        next_if_done(second, third);
        next_if_done(arc, second);
        const auto busy = arc.from < arc.to;
        if (!any(busy)) return;
        const T reach = min(quick_sqrt(arc.from * arc.from + depth * depth), T(longest_panel));
        // An arc that starts below zero crosses it, and its maker has found that one panel will do.
        const T end = select(arc.from < 0, arc.to, min(arc.from + reach, arc.to));
        const T start = select(busy, arc.from, T(1));
        const T length = select(busy, end - arc.from, T(0));
        FIELDSWEEP_DO_NOT_UNROLL
        for (int node = 0; node < panel_nodes; ++node) {
            const Complex<T> half = phasor((start + length * rule[node].position) * (1 / (4 * pi)));
            add(Azimuth<T>{2 * arc.sign * half.im * half.re, 2 * half.im * half.im}, length * rule[node].weight);
        }
        arc.from = select(busy, end, arc.from);
    }
}

/// A line of the section's outline.
template <class T>
struct Stroke {
    T across_squared;  ///< the point's distance from the endless line, squared
    T exp_potential;   ///< exp ∫dl/R
    T cubic;           ///< ∫dl/R³
    T linear;          ///< ∫(the point's coordinate − l) dl/R³
};

template <class T>
struct Corner {
    T distance;
    T inverse;
};

/// The section at one azimuth. In its axes (radial, azimuthal, axial) the point is at (u, v, z).
template <class T>
struct SectionView {
    T u;
    T v;
    T x[2];                  ///< u less the inner and the outer radius
    T z[2];                  ///< from the bottom and from the top
    Corner<T> corner[2][2];  ///< by radius, then height
    double width;
    double height;

    FIELDSWEEP_INLINE SectionView(const Section& section, const T& rho, const T& point_z, const Azimuth<T>& psi)
        : u(rho - rho * psi.versine),
          v(-rho * psi.sine),
          x{(rho - section.inner_radius) - rho * psi.versine, (rho - section.outer_radius) - rho * psi.versine},
          z{point_z + section.half_height, point_z - section.half_height},
          width(section.outer_radius - section.inner_radius),
          height(2 * section.half_height) {
        FIELDSWEEP_UNROLL
        for (int index = 0; index < 4; ++index) {
            const int i = index / 2, k = index % 2;
            const T squared = x[i] * x[i] + v * v + (z[k] * z[k] + tiny);
            corner[i][k].inverse = inverse_sqrt(squared);
            corner[i][k].distance = squared * corner[i][k].inverse;
        }
    }

    /// The inner (0) or outer (1) side, from bottom to top.
    FIELDSWEEP_INLINE Stroke<T> wall(int i) const {
        return stroke(z[0], z[1], x[i] * x[i] + v * v, height, corner[i][0], corner[i][1]);
    }

    /// The bottom (0) or top (1), outwards.
    FIELDSWEEP_INLINE Stroke<T> end(int k) const {
        return stroke(x[0], x[1], z[k] * z[k] + v * v, width, corner[0][k], corner[1][k]);
    }

private:
    /// Keeps a point on the axis of a solid section from dividing by zero. The terms that it alters have no weight.
    static constexpr double tiny = 1e-120;

    /// `start` and `end` are the point's coordinate along the line, from each of its ends.
    static FIELDSWEEP_INLINE Stroke<T> stroke(const T& start, const T& end, const T& across_squared, double length,
                                              const Corner<T>& first, const Corner<T>& second) {
        const Fraction<T> gap = line_gap(first.distance * second.distance, start * end + across_squared,
                                         (across_squared + tiny) * (length * length));
        const T inverse_gap = gap.below / gap.above;
        const T perimeter = first.distance + second.distance + length;
        return {across_squared, 0.5 * perimeter * perimeter * inverse_gap,
                length * (first.inverse + second.inverse) * inverse_gap, second.inverse - first.inverse};
    }
};

}  // namespace fieldsweep::physics::magnetic

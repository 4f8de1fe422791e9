#pragma once

// Sources with a closed form about an axis: dipole, sphere and cylinder.

#include "kernels/physics/magnetic/straight.hpp"

namespace fieldsweep::physics::magnetic {

/// (3 (m·r̂) r̂ − m)/r³
template <class T>
FIELDSWEEP_INLINE Vector3<T> dipole_pattern(const Vector3<ScalarOf<T>>& moment, const Vector3<T>& point) {
    const T inverse = inverse_sqrt(dot(point, point));
    const T squared = inverse * inverse;
    return (squared * inverse) * ((3 * squared * dot(as<T>(moment), point)) * point - as<T>(moment));
}

template <class T>
FIELDSWEEP_INLINE Field<T> field(const PointDipole& dipole, const Tables&, const Vector3<T>& point) {
    return unless_singular(dot(point, point) < 1e-180, dipole_pattern(dipole.strength, point));
}

template <class T>
FIELDSWEEP_INLINE Field<T> field(const Ball& ball, const Tables& tables, const Vector3<T>& point) {
    const T share = share_below(sqrt(dot(point, point)), ball.radius);
    if (tables.polarization_only) return {share * as<T>(ball.polarization)};
    const Vector3<T> outside = dipole_pattern(dipole_strength(ball), point);
    return {share * as<T>((2.0 / 3) * ball.polarization) + select(share < 1, (1 - share) * outside, Vector3<T>{})};
}

/// A point as seen from a circle of radius a, and the complete elliptic integrals of that view. With
/// q² = (a + ρ)² + z², the parameter is m = 4aρ/q², and k² = 1 − m is formed without that difference.
template <class T>
struct CircleView {
    T inverse_q;
    T m;
    T first;  ///< 2K/π
    T tail;   ///< in K − E = K (m/2 + m²·tail); it is what remains once the terms that cancel are taken out
    T third;  ///< 2/π · γ ∫ sin²θ dθ / ((cos²θ + γ² sin²θ) √(1 − m sin²θ)) over a quarter turn
};

/// One arithmetic-geometric mean gives them all. Each step is Gauss's transformation of
/// ∫ (A cos²θ + B sin²θ) dθ / √(x² cos²θ + y² sin²θ), here kept as A = a/d and B = b/(xd) so as not to divide.
/// The third kind follows Bulirsch's form of the same step. It is 0 for γ = 0, between its two limits.
template <class T>
FIELDSWEEP_INLINE CircleView<T> view_circle(double radius, const T& rho, const T& z, const T& gamma) {
    CircleView<T> view;
    view.inverse_q = inverse_sqrt((radius + rho) * (radius + rho) + z * z);
    const T inverse_q_squared = view.inverse_q * view.inverse_q;
    view.m = 4 * radius * rho * inverse_q_squared;
    const T k = quick_sqrt(((radius - rho) * (radius - rho) + z * z) * inverse_q_squared + least_square);

    T p = select(gamma == 0, T(1), abs(gamma));
    T cosine_part = 0;
    T sine_part = select(gamma == 0, T(0), copysign(T(1), gamma));
    const auto transform_third = [&](const T& product) {
        const T inverse = 1 / p;
        const T next = 0.5 * (cosine_part + sine_part * inverse);
        sine_part = 0.5 * (sine_part + cosine_part * product * inverse);
        cosine_part = next;
        p = 0.5 * (p + product * inverse);
    };
    transform_third(k);

    T x = 0.5 + 0.5 * k;
    T product = k;
    T a = 0;
    T b = x;
    T d = x * x;
    double halvings = 1.0 / 16;  // the powers of two in 1/d
    const auto step = [&] {
        const T y = quick_sqrt(product);
        product = x * y;
        transform_third(product);
        const T next = a * x + b;
        b = (a * y + b) * x;
        a = next;
        d *= x;
        halvings /= 2;
        x = 0.5 * (x + y);
    };
    // Three steps bring x and y together for k ≥ 0.5, and each further one for k down to about a quarter of the
    // square of the last limit.
    step();
    step();
    step();
    for (double limit = 0.5; any(k < limit); limit *= limit / 4) step();
    const T inverse = 1 / (x * d);
    view.first = d * inverse;
    view.tail = halvings * (a * x + b) * inverse;
    view.third = (sine_part + cosine_part * x) * view.first / (x + p);
    return view;
}

/// What is needed of U = ∫dV/R over a solid cylinder, each divided by 4π.
template <class T>
struct CylinderParts {
    T axial;              ///< ∂²U/∂z², plus the point's share in the body
    T mixed;              ///< ∂²U/∂ρ∂z / ρ
    T azimuthal;          ///< ∂U/∂ρ / ρ
    T lengthwise = T(0);  ///< ∂U/∂z
};

/// 2/π ∫ sin²θ cos²θ dθ / ((1 − n sin²θ) √(1 − m sin²θ)) by the midpoint rule, which is exact for n < 1/8.
template <class T>
FIELDSWEEP_INLINE T azimuthal_near_axis(const T& n, const T& m) {
    const auto node = [&](double sine_squared) {
        const T pole = 1 - n * sine_squared;
        return (sine_squared * (1 - sine_squared) / 6) * inverse_sqrt(pole * pole * (1 - m * sine_squared));
    };
    const auto mirrored = [&](double cosine) { return node(0.5 - 0.5 * cosine) + node(0.5 + 0.5 * cosine); };
    return mirrored(0.96592582628906829) + mirrored(0.70710678118654752) + mirrored(0.25881904510252076);
}

/// Adds the parts of a cylinder, times `factor`. Each is a difference between its two ends.
template <class T>
FIELDSWEEP_INLINE void add_cylinder(double a, double half_height, double factor, const T& rho, const T& z,
                                    CylinderParts<T>& parts) {
    const T inverse_sum = 1 / (a + rho);
    const T gamma = (a - rho) * inverse_sum;
    const T ratio = a * inverse_sum;
    const T n = 4 * ratio * rho * inverse_sum;  // 1 − γ²
    const T inverse_n = 1 / max(n, T(0.125));
    for (int end = -1; end <= 1; end += 2) {
        const T zeta = z + end * half_height;
        const CircleView<T> view = view_circle(a, rho, zeta, gamma);
        T azimuthal = (view.first * (0.5 + view.m * view.tail) - gamma * view.third) * inverse_n;
        if (any(n < 0.125)) azimuthal = select(n < 0.125, azimuthal_near_axis(n, view.m), azimuthal);

        const T weight = (factor * end) * view.inverse_q;
        const T axial = 0.5 * weight * ratio * zeta * (view.first + (1 - gamma) * view.third);
        const T mixed = (-4 * a * a) * weight * view.inverse_q * view.inverse_q * view.first * view.tail;
        parts.axial += axial;
        parts.mixed += mixed;
        // The potential of an end is of degree 1 in a, ρ and ζ, so Euler's theorem gives it from its derivatives.
        parts.lengthwise += (0.5 * a * a) * weight * view.first + rho * rho * mixed + zeta * axial -
                            (0.5 * factor * end) * abs(zeta) * share_below(rho, a);
        parts.azimuthal += -2 * weight * ratio * ratio * zeta * azimuthal;
    }
}

/// The outer wall, and the inner one if there is a bore.
FIELDSWEEP_INLINE int wall_count(const Section& section) { return section.inner_radius > 0 ? 2 : 1; }

/// A point's share in the body that `section` sweeps.
template <class T>
FIELDSWEEP_INLINE T section_share(const Section& section, const T& rho, const T& z) {
    const T ring = share_below(rho, section.outer_radius) * share_below(abs(z), section.half_height);
    return section.inner_radius > 0 ? ring * share_below(-rho, -section.inner_radius) : ring;
}

template <class T>
FIELDSWEEP_INLINE Field<T> field(const Tube& tube, const Tables& tables, const Vector3<T>& point) {
    const Section& section = tube.section;
    const T rho_squared = point.x * point.x + point.y * point.y;
    const T rho = sqrt(rho_squared);
    const Vec3& j = tube.polarization;
    const T share = section_share(section, rho, point.z);
    if (tables.polarization_only) return unless_singular(on_edge(share), share * as<T>(j));
    CylinderParts<T> parts{T(0), T(0), T(0)};
    for (int wall = 0; wall < wall_count(section); ++wall) {
        const double radius = wall == 0 ? section.outer_radius : section.inner_radius;
        add_cylinder(radius, section.half_height, 1 - 2 * wall, rho, point.z, parts);
    }

    // Poisson's equation gives ∂²U/∂ρ². Its excess over the azimuthal part vanishes on the axis.
    const T j_rho = j.x * point.x + j.y * point.y;
    const T excess = select(rho_squared > 1e-280, -(parts.axial + 2 * parts.azimuthal) * j_rho / rho_squared, T(0));
    const T across = share + parts.azimuthal;
    const T radial = excess + parts.mixed * j.z;
    return unless_singular(on_edge(share), Vector3<T>{across * j.x + radial * point.x, across * j.y + radial * point.y,
                                                      parts.axial * j.z + parts.mixed * j_rho});
}

}  // namespace fieldsweep::physics::magnetic

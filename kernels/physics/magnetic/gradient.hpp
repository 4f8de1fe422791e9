#pragma once

// The gradient of B for every record, differentiated by hand. For a magnet it is ∂Bᵢ/∂xₖ = Σⱼ Jⱼ Uᵢⱼₖ/4π, with
// U = ∫dV/R. The third derivatives of U are symmetric and free of trace, and are integrals along the edges.

#include "kernels/physics/magnetic/sources.hpp"

namespace fieldsweep::physics::magnetic {

/// Adds left ⊗ right.
template <class T>
FIELDSWEEP_INLINE void add_outer(const Vector3<T>& left, const Vector3<T>& right, Gradient<T>& sum) {
    sum.x += left.x * right;
    sum.y += left.y * right;
    sum.z += left.z * right;
}

/// The seven third derivatives of U from which the others follow.
template <class T>
struct ThirdDerivatives {
    T xxy, xyy, yyz, yzz, zzx, zxx, xyz;

    [[nodiscard]] FIELDSWEEP_INLINE Gradient<T> gradient(const Vec3& polarization) const {
        const Vector3<T> j = as<T>((1 / (4 * pi)) * polarization);
        const T xy = dot({xxy, xyy, xyz}, j);
        return harmonic_gradient<T>({dot({-xyy - zzx, xxy, zxx}, j), xy, dot({zxx, xyz, zzx}, j)},
                                    {xy, dot({xyy, -xxy - yzz, yyz}, j), dot({xyz, yyz, yzz}, j)});
    }
};

/// The same for a body along z, with ∂ = ∂x + j∂y. Turning the axes by φ multiplies ∂ⁿ by exp(jnφ).
template <class T>
struct PrismDerivatives {
    Complex<T> third{T(0), T(0)};   ///< ∂³U
    Complex<T> second{T(0), T(0)};  ///< ∂²U_z
    Complex<T> first{T(0), T(0)};   ///< ∂U_zz
    T axial = T(0);                 ///< U_zzz

    /// Adds a piece of the outline with the outward `normal`, given ∫∇(1/R) ds along its bottom less that along its
    /// top. What the piece adds to ∂³U through its vertical lines is left to the caller.
    FIELDSWEEP_INLINE void add_outline(const Complex<T>& normal, const Complex<T>& across, const T& along) {
        third += along * (normal * normal * normal);
        second = second - normal * across;
        first = first - along * normal;
        axial += normal.re * across.re + normal.im * across.im;
    }

    FIELDSWEEP_INLINE void turn(const Complex<T>& by) {
        first = by * first;
        second = by * by * second;
        third = by * by * by * third;
    }

    [[nodiscard]] FIELDSWEEP_INLINE ThirdDerivatives<T> cartesian() const {
        return {0.25 * (third.im - first.im),
                -0.25 * (third.re + first.re),
                -0.5 * (second.re + axial),
                first.im,
                first.re,
                0.5 * (second.re - axial),
                0.5 * second.im};
    }
};

/// B and its gradient along a path. With B = w m × r for each filament, ∇B = Σ (m × r) ⊗ ∇w + (Σ w m) ×.
template <class T>
struct PathGradient {
    Vector3<T> b;
    Vector3<T> moments;  ///< Σ w m
    Gradient<T> outer;

    [[nodiscard]] FIELDSWEEP_INLINE Gradient<T> gradient() const {
        const Vector3<T>& m = moments;
        return {{outer.x.x, outer.x.y - m.z, outer.x.z + m.y},
                {outer.y.x + m.z, outer.y.y, outer.y.z - m.x},
                {outer.z.x - m.y, outer.z.y + m.x, -outer.x.x - outer.y.y},
                outer.singular};
    }
};

template <class T>
FIELDSWEEP_INLINE Sight<T> first_sight(const PathNode& node, const Tables&, const Vector3<T>& point,
                                       const PathGradient<T>&) {
    return sight(point, node.end);
}

template <class T>
FIELDSWEEP_INLINE void add_filament(const PathNode& previous, const PathNode& node, const Tables&,
                                    const Vector3<T>& point, Sight<T>& start, PathGradient<T>& sum) {
    const Sight<T> end = sight(point, node.end);
    if (node.length_squared > 0) {
        const T twice_gap = twice_line_gap(start, end, node.length_squared);
        T inverse_gap = 1 / twice_gap;
        T weight;
        Vector3<T> fall;  // −∇w
        const auto differentiate = [&] {
            weight = (start.inverse + end.inverse) * inverse_gap;
            const T common = 2 * (start.distance + end.distance) * weight;
            fall = (inverse_gap * start.inverse * (start.inverse * start.inverse + common)) * start.offset +
                   (inverse_gap * end.inverse * (end.inverse * end.inverse + common)) * end.offset;
        };
        Vector3<T> normal;
        if (all(twice_gap > least_plain_gap * node.length_squared)) [[likely]] {
            differentiate();
            normal = cross(as<T>(node.moment), end.offset);
        } else {
            const Vec3 step = node.end - previous.end;
            const LineView<T> line = view_line(step, start, end);
            inverse_gap = 0.5 * line.gap.below / line.gap.above;
            differentiate();
            normal = T(dot(node.moment, step) / node.length_squared) * line.normal;
            weight = select(line.touches, T(0), weight);
            fall = select(line.touches, Vector3<T>{}, fall);
            sum.outer.singular = select(line.touches, T(1), sum.outer.singular);
        }
        sum.b += weight * normal;
        sum.moments += weight * as<T>(node.moment);
        sum.outer.x -= normal.x * fall;
        sum.outer.y -= normal.y * fall;
        sum.outer.z.x -= normal.z * fall.x;
        sum.outer.z.y -= normal.z * fall.y;
    }
    start = end;
}

/// Of a field with an axis, from B_ρ/ρ, ∂B_ρ/∂z, ∂B_z/∂z and μ0 times the current density.
template <class T>
FIELDSWEEP_INLINE Gradient<T> axial_gradient(const Complex<T>& toward, const T& radial, const T& radial_slope,
                                             const T& axial_slope, const T& curl) {
    const T excess = -2 * radial - axial_slope;  // ρ ∂(B_ρ/ρ)/∂ρ
    const T xy = excess * toward.re * toward.im;
    return {{radial + excess * toward.re * toward.re, xy, radial_slope * toward.re},
            {xy, radial + excess * toward.im * toward.im, radial_slope * toward.im},
            {(radial_slope - curl) * toward.re, (radial_slope - curl) * toward.im, axial_slope}};
}

/// The radial direction of a point; on the axis, where nothing may depend on it, zero.
template <class T>
FIELDSWEEP_INLINE Complex<T> off_axis(const Vector3<T>& point, const T& rho) {
    const T inverse = select(rho > 0, 1 / rho, T(0));
    return {inverse * point.x, inverse * point.y};
}

template <class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const Loop& loop, const Tables&, const Vector3<T>& point) {
    const T rho_squared = point.x * point.x + point.y * point.y;
    const T rho = sqrt(rho_squared);
    const LoopView<T> view(loop, rho_squared, point.z);
    const T radial = (2 * view.scale * view.inverse * point.z) * view.p;
    return zero_where(view.on_wire(), axial_gradient(off_axis(point, rho), radial, rho * view.radial_slope(),
                                                     view.axial_slope(point.z), T(0)));
}

template <class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const Winding& winding, const Tables& tables, const Vector3<T>& point) {
    const T rho = sqrt(point.x * point.x + point.y * point.y);
    const WindingParts<T> parts = winding_parts<true>(winding.section, tables, rho, point.z);
    const T share = section_share(winding.section, rho, point.z);
    const double c = winding.strength;
    return axial_gradient(off_axis(point, rho), c * parts.radial, c * parts.radial_slope, c * parts.axial_slope,
                          (4 * pi * c) * share);
}

/// 3 (m ⊗ r + r ⊗ m + (m·r) (1 − 5 r̂ ⊗ r̂))/r⁵, times `factor`.
template <class T>
FIELDSWEEP_INLINE Gradient<T> dipole_gradient(const Vec3& moment, const Vector3<T>& r, const T& factor) {
    const T inverse = inverse_sqrt(dot(r, r));
    const T squared = inverse * inverse;
    const Vector3<T> m = (3 * factor * squared * squared) * as<T>(moment);
    const Vector3<T> unit = inverse * r;
    const T along = dot(m, unit);
    const Vector3<T> rest = m - (5 * along) * unit;
    return harmonic_gradient(m.x * unit + unit.x * rest + Vector3<T>{along, T(0), T(0)},
                             m.y * unit + unit.y * rest + Vector3<T>{T(0), along, T(0)});
}

template <class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const PointDipole& dipole, const Tables&, const Vector3<T>& point) {
    return zero_where(dot(point, point) < 1e-130, dipole_gradient(dipole.strength, point, T(1)));
}

template <class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const Ball& ball, const Tables&, const Vector3<T>& point) {
    const T share = share_below(sqrt(dot(point, point)), ball.radius);
    return dipole_gradient(dipole_strength(ball), select(share < 1, point, as<T>(Vec3{ball.radius, 0, 0})), 1 - share);
}

/// ∫dl/R³ along a line. `start` and `end` are the point's coordinate along it, from each of its ends.
template <class T>
FIELDSWEEP_INLINE T line_cubic(const T& start, const T& end, const T& across_squared, double length,
                               const T& start_distance, const T& end_distance) {
    const T product = start_distance * end_distance;
    const Fraction<T> gap = line_gap(product, start * end + across_squared, across_squared * (length * length));
    return length * (start_distance + end_distance) * gap.below / (product * gap.above);
}

/// U_uv is ± ∫dl/R over the four edges along w, and U_xyz is ± 1/R over the corners.
template <class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const Box& box, const Tables&, const Vector3<T>& point) {
    Vector3<T> p = point;
    Vec3 half = box.half_size;
    ThirdDerivatives<T> d{T(0), T(0), T(0), T(0), T(0), T(0), T(0)};
    FIELDSWEEP_DO_NOT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
        FIELDSWEEP_DO_NOT_UNROLL
        for (int edge = 0; edge < 4; ++edge) {
            const double x_side = edge % 2 == 0 ? -1 : 1;
            const double y_side = edge < 2 ? -1 : 1;
            const T x = p.x - x_side * half.x;
            const T y = p.y - y_side * half.y;
            const T across = x * x + y * y + least_square;
            const T start = p.z + half.z;
            const T end = p.z - half.z;
            const T first = quick_sqrt(across + start * start);
            const T second = quick_sqrt(across + end * end);
            const T cubic = (x_side * y_side) * line_cubic(start, end, across, 2 * half.z, first, second);
            d.xxy -= x * cubic;
            d.xyy -= y * cubic;
            if (axis == 0) d.xyz -= (4 * x_side * y_side * half.z) * p.z / (first * second * (first + second));
        }
        p = {p.y, p.z, p.x};
        half = {half.y, half.z, half.x};
        d = {d.yyz, d.yzz, d.zzx, d.zxx, d.xxy, d.xyy, d.xyz};
    }
    const T share = share_below(abs(p.x), half.x) * share_below(abs(p.y), half.y) * share_below(abs(p.z), half.z);
    return zero_where(on_edge(share), d.gradient(box.polarization));
}

/// Each logarithm of field() has the gradient −∫r dl/R³, and each solid angle that of Biot and Savart.
template <class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const Polyhedron& body, const Tables& tables, const Vector3<T>& point) {
    Gradient<T> sum;
    auto touches = T(0) > T(0);
    for (std::size_t i = 0; i < body.edge_count; ++i) {
        const Edge& edge = tables.edges[body.first_edge + i];
        const EdgeView<T> view(edge, sight(point, edge.start), sight(point, edge.end));
        const Sight<T>& start = view.start;
        const Sight<T>& end = view.end;
        touches = touches || view.line.touches;

        const Vector3<T> direction = as<T>((edge.end - edge.start) / edge.length);
        const Vector3<T> swirl = ((start.inverse + end.inverse) / view.gap) * view.line.normal;
        const T lengthwise = -edge.length * dot(direction, start.offset + end.offset) * start.inverse * end.inverse /
                             view.distances;  // 1/n₁ − 1/n₂
        add_outer(as<T>(body.scale * edge.weight), lengthwise * direction + cross(direction, swirl), sum);
        add_outer(as<T>((0.5 * body.scale) * (edge.right.weight - edge.left.weight)), swirl, sum);
    }
    return zero_where(touches, sum);
}

/// With f = U_ρ/ρ and q = f_ρ/ρ, Laplace's equation gives ∂³U = −ρ (4q + U_ρzz/ρ) and (ρ⁴q)′ = −ρ² U_ρzz. Near the axis
/// the closed form of q cancels, and that integral is taken by a Gauss rule of one node.
template <class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const Tube& tube, const Tables&, const Vector3<T>& point) {
    const Section& section = tube.section;
    const T rho_squared = point.x * point.x + point.y * point.y;
    const T rho = sqrt(rho_squared);
    const T beyond = abs(point.z) - section.half_height;
    PrismDerivatives<T> d;
    const int walls = wall_count(section);
    FIELDSWEEP_DO_NOT_UNROLL
    for (int wall = 0; wall < walls; ++wall) {
        const double a = wall == 0 ? section.outer_radius : section.inner_radius;
        const double factor = 4 * pi * (1 - 2 * wall);
        CylinderParts<T> parts{T(0), T(0), T(0)};
        add_cylinder(a, section.half_height, factor, rho, point.z, parts);
        T q = -(parts.axial + 2 * parts.azimuthal) / rho_squared;
        const auto near_axis = rho_squared < 1e-4 * (a * a + beyond * beyond) && (rho < a || beyond > 0);
        SheetSlopes<T> slopes;
        FIELDSWEEP_DO_NOT_UNROLL
        for (int node = any(near_axis) ? 0 : 1; node < 2; ++node) {
            slopes = {};
            add_sheet_slopes(a, section.half_height, factor, (node == 0 ? 2.0 / 3 : 1) * rho_squared, point.z, slopes);
            if (node == 0) q = select(near_axis, -0.25 * slopes.radial, q);
        }
        d.third.re -= rho * (4 * q + slopes.radial);
        d.second.re -= 2 * parts.mixed + slopes.axial;
        d.first.re += rho * slopes.radial;
        d.axial += slopes.axial;
    }
    d.turn(off_axis(point, rho));
    return zero_where(on_edge(section_share(section, rho, point.z)), d.cartesian().gradient(tube.polarization));
}

/// Adds a flat side of a cylinder segment, and the vertical edges at its ends. `outwards` is −1 for the first side.
template <class T>
FIELDSWEEP_INLINE void add_side(const CylinderSegment& segment, const Direction& side, double outwards,
                                const Vector3<T>& point, PrismDerivatives<T>& sum) {
    const Section& section = segment.section;
    const SideView<T> view = view_side(side, point.x, point.y);
    const Rectangle<T> f = side_rectangle(section, section.inner_radius, view, point.z);
    const T h2 = view.across * view.across + least_square;
    const double width = section.outer_radius - section.inner_radius;
    const T bottom = line_cubic(f.u2, f.u1, h2 + f.v2 * f.v2, width, f.r22, f.r12);
    const T top = line_cubic(f.u2, f.u1, h2 + f.v1 * f.v1, width, f.r21, f.r11);
    PrismDerivatives<T> d;
    d.add_outline({T(0), T(outwards)}, {1 / f.r22 - 1 / f.r12 - 1 / f.r21 + 1 / f.r11, view.across * (top - bottom)},
                  f.v1 * top - f.v2 * bottom);

    // A corner adds 2j ∂∫dl/R times the change in the square of the normal.
    const auto corner = [&](const T& u, const T& at_top, const T& at_bottom, double factor) {
        const T cubic = factor * line_cubic(f.v2, f.v1, h2 + u * u, 2 * section.half_height, at_bottom, at_top);
        d.third += cubic * Complex<T>{view.across, -u};
    };
    corner(f.u1, f.r11, f.r12, 4 * outwards);
    if (!is_halved(segment)) corner(f.u2, f.r21, f.r22, (section.inner_radius > 0 ? -4 : -2) * outwards);
    d.turn({T(side.cosine), T(side.sine)});
    sum = {sum.third + d.third, sum.second + d.second, sum.first + d.first, sum.axial + d.axial};
}

/// ∂³U over a curved face is integrated by parts in azimuth, which leaves it no more singular than B.
template <class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const CylinderSegment& segment, const Tables& tables, const Vector3<T>& point) {
    const Section& section = segment.section;
    const T rho = sqrt(point.x * point.x + point.y * point.y);
    const Complex<T> toward = radial_direction(point, rho);
    PrismDerivatives<T> d;
    integrate_azimuths(segment, tables, rho, point.z, toward, [&](const Azimuth<T>& psi, const T& weight) {
        const SectionView<T> view(section, rho, point.z, psi);
        const Complex<T> normal{1 - psi.versine, psi.sine};
        Complex<T> across{T(0), T(0)};  // these three in the axes of the section
        Complex<T> lines{T(0), T(0)};
        T along = 0;
        FIELDSWEEP_UNROLL
        for (int i = 0; i < 2; ++i) {
            const double radius = i == 0 ? -section.inner_radius : section.outer_radius;
            if (radius == 0) continue;
            const auto cube = [&](int k) {
                const T& inverse = view.corner[i][k].inverse;
                return radius * inverse * inverse * inverse;
            };
            const Complex<T> offset{view.x[i], view.v};
            across += (cube(1) - cube(0)) * offset;
            along += view.z[1] * cube(1) - view.z[0] * cube(0);
            lines += ((i == 0 ? 4 : -4) * view.wall(i).cubic) * offset;
        }
        d.add_outline(normal, weight * (normal * across), weight * along);
        d.third += weight * (normal * normal * normal * lines);
    });
    d.turn(toward);
    FIELDSWEEP_DO_NOT_UNROLL
    for (int i = 0; i < 2; ++i) add_side(segment, i == 0 ? segment.from : segment.to, 2 * i - 1, point, d);
    return zero_where(on_edge(segment_share(segment, point, rho)), d.cartesian().gradient(segment.polarization));
}

template <class Shape, class T>
FIELDSWEEP_INLINE Gradient<T> gradient(const Body<Shape>& body, const Tables& tables, const Vector3<T>& point) {
    const Vector3<T> offset = point - as<T>(body.centre);
    const auto far = dot(offset, offset) > body.far_squared;
    Gradient<T> result;
    if (!all(far)) result = gradient(body.shape, tables, point);
    if (any(far)) {
        Vector3<T> along_x;
        Vector3<T> along_y;
        const int axes = body.multipoles.order_count > 0 ? 2 : 0;
        FIELDSWEEP_DO_NOT_UNROLL
        for (int k = 1; k <= axes; ++k) {
            along_x = along_y;
            along_y = T(body.scale) * field(tables.series[body.further + k], tables, offset).b;
        }
        const Gradient<T> outside = harmonic_gradient(along_x, along_y);
        for_each_value([&](T& value, const T& other) { value = select(far, other, value); }, result, outside);
        result.singular = select(far, T(0), result.singular);
    }
    return result;
}

template <class Shape, class T>
FIELDSWEEP_INLINE void add_source(const Placed<Shape>& source, const Tables& tables, const Vector3<T>& point,
                                  Gradient<T>& sum) {
    const Frame& frame = source.frame;
    Gradient<T> own = gradient(source.shape, tables, to_shape(frame, point - as<T>(frame.origin)));
    if (frame.turned) {
        Gradient<T> turned{{}, {}, {}, own.singular};
        add_outer(as<T>(frame.x_axis), to_world(frame, own.x), turned);
        add_outer(as<T>(frame.y_axis), to_world(frame, own.y), turned);
        add_outer(as<T>(frame.z_axis), to_world(frame, own.z), turned);
        own = turned;
    }
    accumulate(sum, own);
}

}  // namespace fieldsweep::physics::magnetic

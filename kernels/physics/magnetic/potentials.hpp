#pragma once

// The potentials of every record. A current has A = μ0/4π ∫ I dl/R and no V. A magnet has A = J × W and V = J·W, with
// W = ∮ n dS/4πR, which is continuous: so they keep their values on its edges, where B does not.

#include "kernels/physics/magnetic/sources.hpp"

namespace fieldsweep::physics::magnetic {

template <class T>
FIELDSWEEP_INLINE Sight<T> first_sight(const PathNode& node, const Tables& tables, const Vector3<T>& point,
                                       const Potentials<T>&) {
    return plain_sight(point, node.end, tables.softening + least_square);
}

/// ∫dl/R = 2 artanh(L/(n₁ + n₂)). Most filaments are short beside their distance, and take its series.
template <class T>
FIELDSWEEP_INLINE void add_filament(const PathNode& previous, const PathNode& node, const Tables& tables,
                                    const Vector3<T>& point, Sight<T>& start, Potentials<T>& sum) {
    const Sight<T> end = first_sight(node, tables, point, sum);
    if (node.length_squared > 0) {
        const T distances = start.distance + end.distance;
        const T inverse = 1 / distances;
        const T ratio = node.length_squared * inverse * inverse;
        T weight;
        if (all(ratio < 0.01)) [[likely]] {
            weight = inverse * polynomial(ratio, 1, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15);
        } else {
            // Softening is a fourth coordinate of the point.
            const double length = sqrt(node.length_squared);
            const Sight<T> from{point - as<T>(previous.end), start.distance, T(0)};
            const LineView<T> line = view_line(node.end - previous.end, from, end);
            const Fraction<T> gap =
                line_gap(start.distance * end.distance, dot(from.offset, end.offset) + tables.softening,
                         dot(line.normal, line.normal) + tables.softening * node.length_squared);
            weight = (0.5 / length) * log1p(length * (distances + length) * gap.below / gap.above);
            if (tables.softening == 0) {
                weight = select(line.touches, T(0), weight);
                sum.singular = select(line.touches, T(1), sum.singular);
            }
        }
        sum.a += weight * as<T>(node.moment);
    }
    start = end;
}

template <class T>
FIELDSWEEP_INLINE Potentials<T> magnet_potentials(const Vec3& polarization, const Vector3<T>& w) {
    return {cross(as<T>(polarization), w), dot(as<T>(polarization), w)};
}

/// A_φ = μ0 I a² ρ Q/S^(3/2)
template <class T>
FIELDSWEEP_INLINE Potentials<T> potentials(const Loop& loop, const Tables& tables, const Vector3<T>& point) {
    const T height = tables.softening > 0 ? sqrt(point.z * point.z + tables.softening) : point.z;
    const LoopView<T> view(loop, point.x * point.x + point.y * point.y, height);
    const T over_rho = 2 * view.scale * view.q;
    return zero_where(view.on_wire(), Potentials<T>{{-over_rho * point.y, over_rho * point.x, T(0)}});
}

template <class T>
FIELDSWEEP_INLINE Potentials<T> potentials(const PointDipole& dipole, const Tables&, const Vector3<T>& point) {
    const T inverse = inverse_sqrt(dot(point, point));
    return zero_where(dot(point, point) < 1e-180,
                      magnet_potentials(dipole.strength, (inverse * inverse * inverse) * point));
}

template <class T>
FIELDSWEEP_INLINE Potentials<T> potentials(const Ball& ball, const Tables&, const Vector3<T>& point) {
    const T ratio = ball.radius * inverse_sqrt(max(dot(point, point), T(ball.radius * ball.radius)));
    return magnet_potentials(ball.polarization, (ratio * ratio * ratio / 3) * point);
}

// Each normal_potential() is the W of a body. That of a winding lacks its z, which A does not need.

template <class T>
FIELDSWEEP_INLINE Vector3<T> normal_potential(const Winding& winding, const Tables& tables, const Vector3<T>& point) {
    const T rho = sqrt(point.x * point.x + point.y * point.y);
    const T over_rho = (1 / (4 * pi)) * winding_parts(winding.section, tables, rho, point.z).potential;
    return {over_rho * point.x, over_rho * point.y, T(0)};
}

/// ∫dl/R along a line from x₁ to x₂, as in line_ratio(). On the line it is large but finite, for a factor of zero.
template <class T>
FIELDSWEEP_INLINE T line_logarithm(const T& x1, const T& r1, const T& x2, const T& r2, const T& across_squared) {
    const Fraction<T> ratio = line_ratio(x1, r1, x2, r2, across_squared + 1e-200);
    return log_ratio(ratio.above, ratio.below);
}

/// ∫dS/R over a rectangle is Σ (the distance of the foot from an edge) ∫dl/R − height × solid angle.
template <class T>
FIELDSWEEP_INLINE T rectangle_potential(const Rectangle<T>& f, const T& height) {
    const T h2 = height * height;
    return f.u2 * line_logarithm(f.v1, f.r21, f.v2, f.r22, f.u2 * f.u2 + h2) -
           f.u1 * line_logarithm(f.v1, f.r11, f.v2, f.r12, f.u1 * f.u1 + h2) +
           f.v2 * line_logarithm(f.u1, f.r12, f.u2, f.r22, f.v2 * f.v2 + h2) -
           f.v1 * line_logarithm(f.u1, f.r11, f.u2, f.r21, f.v1 * f.v1 + h2) - height * solid_angle(f, height);
}

/// The same sum over six faces. Each edge serves two, so each axis takes its own four edges and its two faces.
template <class T>
FIELDSWEEP_INLINE Vector3<T> normal_potential(const Box& box, const Tables&, const Vector3<T>& point) {
    Vector3<T> p = point;
    Vec3 half = box.half_size;
    Vector3<T> w;
    FIELDSWEEP_DO_NOT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
        const T above = p.z - half.z;
        const T below = p.z + half.z;
        const Rectangle<T> top = rectangle(p.x - half.x, p.x + half.x, p.y - half.y, p.y + half.y, above);
        const Rectangle<T> bottom = rectangle(top.u1, top.u2, top.v1, top.v2, below);
        const auto add_edge = [&](const T& x, const T& y, const T& to_top, const T& to_bottom, double sign) {
            const T logarithm = sign * line_logarithm(above, to_top, below, to_bottom, x * x + y * y);
            w.x -= y * logarithm;
            w.y -= x * logarithm;
        };
        add_edge(top.u1, top.v1, top.r11, bottom.r11, 1);
        add_edge(top.u1, top.v2, top.r12, bottom.r12, -1);
        add_edge(top.u2, top.v1, top.r21, bottom.r21, -1);
        add_edge(top.u2, top.v2, top.r22, bottom.r22, 1);
        w.z += below * solid_angle(bottom, below) - above * solid_angle(top, above);
        p = {p.y, p.z, p.x};
        half = {half.y, half.z, half.x};
        w = {w.y, w.z, w.x};
    }
    return T(1 / (4 * pi)) * w;
}

template <class T>
FIELDSWEEP_INLINE Vector3<T> normal_potential(const Polyhedron& body, const Tables& tables, const Vector3<T>& point) {
    Vector3<T> w;
    for (std::size_t i = 0; i < body.edge_count; ++i) {
        const Edge& edge = tables.edges[body.first_edge + i];
        const EdgeView<T> view(edge, plain_sight(point, edge.start), plain_sight(point, edge.end));
        const Vector3<T>& nearer = view.nearer;
        const T logarithm = select(view.line.touches, T(0), view.logarithm(edge));
        FIELDSWEEP_DO_NOT_UNROLL
        for (int side = 0; side < 2; ++side) {
            const Flank& flank = side == 0 ? edge.left : edge.right;
            const T angle = 2 * half_wedge(flank, edge.length, point, nearer, view.distances, view.gap);
            w -= (dot(nearer, as<T>(flank.outward)) * logarithm + dot(nearer, as<T>(flank.normal)) * angle) *
                 as<T>(flank.normal);
        }
    }
    return T(1 / (4 * pi)) * w;
}

template <class T>
FIELDSWEEP_INLINE Vector3<T> normal_potential(const Tube& tube, const Tables&, const Vector3<T>& point) {
    const Section& section = tube.section;
    const T rho = sqrt(point.x * point.x + point.y * point.y);
    CylinderParts<T> parts{T(0), T(0), T(0)};
    const int walls = wall_count(section);
    FIELDSWEEP_DO_NOT_UNROLL
    for (int wall = 0; wall < walls; ++wall) {
        const double radius = wall == 0 ? section.outer_radius : section.inner_radius;
        add_cylinder(radius, section.half_height, 2 * wall - 1, rho, point.z, parts);
    }
    return {parts.azimuthal * point.x, parts.azimuthal * point.y, parts.lengthwise};
}

template <class T>
FIELDSWEEP_INLINE Vector3<T> normal_potential(const CylinderSegment& segment, const Tables& tables,
                                              const Vector3<T>& point) {
    const Section& section = segment.section;
    const T rho = sqrt(point.x * point.x + point.y * point.y);
    const Complex<T> toward = radial_direction(point, rho);
    Complex<T> across{T(0), T(0)};
    T along = 0;
    integrate_azimuths(segment, tables, rho, point.z, toward, [&](const Azimuth<T>& psi, const T& weight) {
        const SectionView<T> view(section, rho, point.z, psi);
        const T walls = section.outer_radius * log(view.wall(1).exp_potential) -
                        section.inner_radius * log(view.wall(0).exp_potential);
        across += (weight * walls) * Complex<T>{1 - psi.versine, psi.sine};
        // Along an end ∫ρ′dρ′/R = u ∫dl/R + [R], and R² differs between the ends by 4hz.
        const auto& c = view.corner;
        const T distances = (4 * section.half_height) * point.z *
                            (1 / (c[0][0].distance + c[0][1].distance) - 1 / (c[1][0].distance + c[1][1].distance));
        along += weight * (view.u * log_ratio(view.end(1).exp_potential, view.end(0).exp_potential) + distances);
    });
    across = toward * across;
    FIELDSWEEP_DO_NOT_UNROLL
    for (int i = 0; i < 2; ++i) {
        const Direction side = i == 0 ? segment.from : segment.to;
        const SideView<T> view = view_side(side, point.x, point.y);
        const T potential =
            rectangle_potential(side_rectangle(section, section.inner_radius, view, point.z), view.across);
        across += ((2.0 * i - 1) * potential) * Complex<T>{T(-side.sine), T(side.cosine)};
    }
    return T(1 / (4 * pi)) * Vector3<T>{across.re, across.im, along};
}

template <class Shape, class T>
FIELDSWEEP_INLINE Potentials<T> potentials(const Body<Shape>& body, const Tables& tables, const Vector3<T>& point) {
    const Vector3<T> offset = point - as<T>(body.centre);
    const auto far = dot(offset, offset) > body.far_squared;
    Vector3<T> w;
    if (!all(far)) w = select(far, w, normal_potential(body.shape, tables, point));
    if (any(far) && body.multipoles.order_count > 0) {
        w = select(far, field(tables.series[body.further], tables, offset).b, w);
    }
    return magnet_potentials(polarization_of(body.shape), w);
}

template <class Shape, class T>
FIELDSWEEP_INLINE void add_source(const Placed<Shape>& source, const Tables& tables, const Vector3<T>& point,
                                  Potentials<T>& sum) {
    const Frame& frame = source.frame;
    Potentials<T> own = potentials(source.shape, tables, to_shape(frame, point - as<T>(frame.origin)));
    own.a = to_world(frame, own.a);
    accumulate(sum, own);
}

}  // namespace fieldsweep::physics::magnetic

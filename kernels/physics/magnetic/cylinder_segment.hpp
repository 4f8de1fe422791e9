#pragma once

// A cylinder segment. Straight lines of charge sweep its curved faces and its ends, so one integral in azimuth and two
// flat sides give its field everywhere, with no special cases.

#include "kernels/physics/magnetic/azimuth.hpp"
#include "kernels/physics/magnetic/round.hpp"

namespace fieldsweep::physics::magnetic {

/// A point in the axes of one flat side of a cylinder segment.
template <class T>
struct SideView {
    T along;   ///< outwards from the axis
    T across;  ///< anticlockwise; exactly zero for a point that is in the plane but for rounding
};

template <class T>
FIELDSWEEP_INLINE SideView<T> view_side(const Direction& side, const T& x, const T& y) {
    const T across = y * side.cosine - x * side.sine;
    const auto in_plane = abs(across) <= rounding * (abs(y * side.cosine) + abs(x * side.sine));
    return {x * side.cosine + y * side.sine, select(in_plane, T(0), across)};
}

/// The rectangle of a flat side, from `inner` to the outer radius.
template <class T>
FIELDSWEEP_INLINE Rectangle<T> side_rectangle(const Section& section, double inner, const SideView<T>& view,
                                              const T& z) {
    return rectangle(view.along - section.outer_radius, view.along - inner, z - section.half_height,
                     z + section.half_height, view.across);
}

/// ∫ (p − p′) dA/R³ over the rectangle that lies along `side`, from `inner` to the outer radius.
template <class T>
FIELDSWEEP_INLINE Vector3<T> side_field(const Section& section, double inner, const Direction& side,
                                        const SideView<T>& view, const T& z) {
    const Rectangle<T> f = side_rectangle(section, inner, view, z);
    const T h2 = view.across * view.across + least_square;
    const T along = log_quotient(line_ratio(f.v1, f.r11, f.v2, f.r12, f.u1 * f.u1 + h2),
                                 line_ratio(f.v1, f.r21, f.v2, f.r22, f.u2 * f.u2 + h2));
    const T axial = log_quotient(line_ratio(f.u1, f.r11, f.u2, f.r21, f.v1 * f.v1 + h2),
                                 line_ratio(f.u1, f.r12, f.u2, f.r22, f.v2 * f.v2 + h2));
    const T across = solid_angle(f, view.across);
    return {along * side.cosine - across * side.sine, along * side.sine + across * side.cosine, axial};
}

/// The radial direction of a point; on the axis, x.
template <class T>
FIELDSWEEP_INLINE Complex<T> radial_direction(const Vector3<T>& point, const T& rho) {
    return {select(rho > 0, point.x / rho, T(1)), select(rho > 0, point.y / rho, T(0))};
}

/// Calls `add` over the azimuths of a cylinder segment, counted from `toward`, the point's own radial direction.
template <class T, class Add>
FIELDSWEEP_INLINE void integrate_azimuths(const CylinderSegment& segment, const Tables& tables, const T& rho,
                                          const T& z, const Complex<T>& toward, const Add& add) {
    const auto azimuth = [&](const Direction& side) {
        const SideView<T> view = view_side(side, toward.re, toward.im);
        return atan2(-view.across, view.along);
    };
    const T from = azimuth(segment.from);
    const T to = azimuth(segment.to);
    const double span = segment.span;
    const T depth = singularity_depth(segment.section, rho, z);
    const auto wraps = from + span - to > pi;
    const auto straddles = from < 0 && from + span > 0;
    const T clearance = select(straddles, T(0), min(abs(from), abs(to)));
    const auto whole = span * span <= min(clearance * clearance + depth * depth, T(longest_panel * longest_panel));
    const auto split = !whole;

    const Arc<T> ahead{select(whole, from, max(from, T(0))), select(whole, from + span, select(wraps, T(pi), to)),
                       T(1)};
    const Arc<T> behind{max(-to, T(0)), select(split, select(wraps, T(pi), -from), T(0)), T(-1)};
    const Arc<T> rest{T(0), select(split && wraps, max(-from, to), T(0)), select(from < 0, T(-1), T(1))};
    integrate_arcs(ahead, behind, rest, depth, tables.panel_rule, add);
}

/// ∫ σ (p − p′) dA/R³ over the curved faces and the ends of a cylinder segment, with σ = J·n. They are swept by
/// straight lines of charge. `toward` is the point's own radial direction, and the result is in the axes that it sets.
template <class T>
FIELDSWEEP_INLINE Vector3<T> swept_faces(const CylinderSegment& segment, const Tables& tables, const T& rho, const T& z,
                                         const Complex<T>& toward) {
    const Section& section = segment.section;
    const Vec3& j = segment.polarization;
    const T j_radial = j.x * toward.re + j.y * toward.im;
    const T j_azimuthal = j.y * toward.re - j.x * toward.im;
    Vector3<T> sum;
    const auto add = [&](const Azimuth<T>& psi, const T& weight) {
        const SectionView<T> view(section, rho, z, psi);
        const T cosine = 1 - psi.versine;
        Vector3<T> lines;  // in the axes of the section, but for a factor v in y
        if (j.x != 0 || j.y != 0) {
            const T charge = j_radial * cosine + j_azimuthal * psi.sine;
            FIELDSWEEP_UNROLL
            for (int i = 0; i < 2; ++i) {
                const Stroke<T> wall = view.wall(i);
                const T density = charge * (i == 0 ? -section.inner_radius : section.outer_radius);
                lines += density * Vector3<T>{view.x[i] * wall.cubic, wall.cubic, wall.linear};
            }
        }
        if (j.z != 0) {
            const auto end_field = [&](const Stroke<T>& end, const T& height) {
                const T across = view.u * end.cubic - end.linear;
                return Vector3<T>{view.u * end.linear + end.across_squared * end.cubic, across, height * across};
            };
            const Stroke<T> bottom = view.end(0);
            const Stroke<T> top = view.end(1);
            Vector3<T> ends = end_field(top, view.z[1]) - end_field(bottom, view.z[0]);
            ends.x -= log_ratio(top.exp_potential, bottom.exp_potential);
            lines += T(j.z) * ends;
        }
        lines.y *= view.v;
        sum +=
            weight * Vector3<T>{lines.x * cosine - lines.y * psi.sine, lines.x * psi.sine + lines.y * cosine, lines.z};
    };
    integrate_azimuths(segment, tables, rho, z, toward, add);
    return sum;
}

/// The two sides of half a solid cylinder are one face, with no edge on the axis.
FIELDSWEEP_INLINE bool is_halved(const CylinderSegment& segment) {
    return segment.section.inner_radius == 0 && segment.span == pi;
}

template <class T>
FIELDSWEEP_INLINE T segment_share(const CylinderSegment& segment, const Vector3<T>& point, const T& rho) {
    const T past_from = share_below(-view_side(segment.from, point.x, point.y).across, 0);
    const T before_to = share_below(view_side(segment.to, point.x, point.y).across, 0);
    T wedge = segment.span <= pi ? min(past_from, before_to) : max(past_from, before_to);
    if (segment.section.inner_radius == 0 && !is_halved(segment)) wedge = select(rho == 0, T(0.25), wedge);
    return wedge * section_share(segment.section, rho, point.z);
}

template <class T>
FIELDSWEEP_INLINE Field<T> field(const CylinderSegment& segment, const Tables& tables, const Vector3<T>& point) {
    const Section& section = segment.section;
    const Vec3& j = segment.polarization;
    const T rho = sqrt(point.x * point.x + point.y * point.y);
    const T share = segment_share(segment, point, rho);
    if (tables.polarization_only) return unless_singular(on_edge(share), share * as<T>(j));
    const Complex<T> toward = radial_direction(point, rho);
    const Vector3<T> swept = swept_faces(segment, tables, rho, point.z, toward);
    Vector3<T> h{swept.x * toward.re - swept.y * toward.im, swept.x * toward.im + swept.y * toward.re, swept.z};

    const double inner = is_halved(segment) ? -section.outer_radius : section.inner_radius;
    const int sides = is_halved(segment) ? 1 : 2;
    FIELDSWEEP_DO_NOT_UNROLL
    for (int i = 0; i < sides; ++i) {
        const Direction side = i == 0 ? segment.from : segment.to;
        const double charge = (i == 0 ? -1 : 1) * (j.y * side.cosine - j.x * side.sine);
        if (charge != 0) h += T(charge) * side_field(section, inner, side, view_side(side, point.x, point.y), point.z);
    }
    return unless_singular(on_edge(share), T(1 / (4 * pi)) * h + share * as<T>(j));
}

}  // namespace fieldsweep::physics::magnetic

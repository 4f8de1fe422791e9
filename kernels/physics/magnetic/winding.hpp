#pragma once

// A coil of rectangular section. The integral over the section is elementary, which leaves one in azimuth that holds
// everywhere, in the winding too.

#include "kernels/physics/magnetic/azimuth.hpp"
#include "kernels/physics/magnetic/loop.hpp"
#include "kernels/physics/magnetic/round.hpp"

namespace fieldsweep::physics::magnetic {

/// The field of a winding over C, below. What a caller does not use costs nothing.
template <class T>
struct WindingParts {
    T radial;               ///< B_ρ/ρ
    T axial;                ///< B_z
    T potential = T(0);     ///< A_φ/ρ
    T radial_slope = T(0);  ///< ∂B_ρ/∂z
    T axial_slope = T(0);   ///< ∂B_z/∂z
};

/// With Λ = ∫dl/R along a line of the outline, Ω the solid angle of the section, and C = μ0 j/4π:
///
///     B_ρ/ρ = C ∮ sin²ψ [∫ρ′² dρ′/R³]_top−bottom dψ,    B_z = C ∮ ([ζΛ]_bottom−top − vΩ − u [Λ]_outer−inner) dψ.
///
/// The first has been integrated by parts, so that it does not cancel near the axis, and so has
/// A_φ/ρ = C ∮ sin²ψ ∬ρ′² dρ′dz′/R³ dψ. A derivative along z leaves the integrals over the two ends.
template <class T>
FIELDSWEEP_INLINE WindingParts<T> winding_by_azimuth(const Section& section, const Tables& tables, const T& rho,
                                                     const T& z) {
    WindingParts<T> sum{T(0), T(0)};
    const auto add = [&](const Azimuth<T>& psi, const T& weight) {
        const SectionView<T> view(section, rho, z, psi);
        T second_moments = 0;
        T potentials = 0;
        T radial_slopes = 0;
        T axial_slopes = 0;
        FIELDSWEEP_UNROLL
        for (int k = 0; k < 2; ++k) {
            const Stroke<T> end = view.end(k);
            const T potential = log(end.exp_potential);
            const T second_moment =
                (view.u * view.u - end.across_squared) * end.cubic - 2 * view.u * end.linear + potential;
            second_moments = second_moment - second_moments;
            potentials = -view.z[k] * potential - potentials;
            radial_slopes = view.z[k] * (end.linear - view.u * end.cubic) - radial_slopes;
            axial_slopes = view.u * end.linear + end.across_squared * end.cubic - potential - axial_slopes;
        }
        const auto& c = view.corner;
        const T angle = solid_angle<T>({view.x[1], view.x[0], view.z[1], view.z[0], c[1][1].distance, c[1][0].distance,
                                        c[0][1].distance, c[0][0].distance},
                                       view.v);
        const T walls = log_ratio(view.wall(1).exp_potential, view.wall(0).exp_potential);
        const T axial = potentials - view.v * angle - view.u * walls;
        const T cosine = 1 - psi.versine;
        sum.radial += weight * psi.sine * psi.sine * second_moments;
        sum.axial += weight * axial;
        sum.potential += weight * psi.sine * (psi.sine * (axial - view.u * walls) - cosine * view.u * angle);
        sum.radial_slope += weight * cosine * radial_slopes;
        sum.axial_slope += weight * axial_slopes;
    };
    const Arc<T> none{T(0), T(0), T(1)};
    integrate_arcs<T>({T(0), T(pi), T(1)}, none, none, singularity_depth(section, rho, z), tables.panel_rule, add);
    return {2 * sum.radial, 2 * sum.axial, 2 * sum.potential, 2 * sum.radial_slope, 2 * sum.axial_slope};
}

/// The same as a Gauss sum of current sheets, each of which has the field of a cylinder polarized along its axis.
template <bool WithSlopes, class T>
FIELDSWEEP_INLINE WindingParts<T> winding_by_sheets(const Section& section, const Tables& tables, const T& rho,
                                                    const T& z) {
    const double width = section.outer_radius - section.inner_radius;
    CylinderParts<T> parts{T(0), T(0), T(0)};
    SheetSlopes<T> slopes;
    FIELDSWEEP_DO_NOT_UNROLL
    for (int node = 0; node < panel_nodes; ++node) {
        const GaussNode sheet = tables.panel_rule[node];
        const double radius = section.inner_radius + width * sheet.position;
        const double factor = 4 * pi * width * sheet.weight;
        add_cylinder(radius, section.half_height, factor, rho, z, parts);
        if constexpr (WithSlopes) add_sheet_slopes(radius, section.half_height, factor, rho * rho, z, slopes);
    }
    return {parts.mixed, parts.axial, -parts.azimuthal, rho * slopes.radial, slopes.axial};
}

/// Sheets are quicker and cancel less, but they converge only outside the winding and a width away from its ends.
template <bool WithSlopes = false, class T>
FIELDSWEEP_INLINE WindingParts<T> winding_parts(const Section& section, const Tables& tables, const T& rho,
                                                const T& z) {
    const double width = section.outer_radius - section.inner_radius;
    const T beside = max(max(section.inner_radius - rho, rho - section.outer_radius), T(0));
    const T beyond = abs(z) - section.half_height;
    const auto clear = max(beside, beyond) > 0 && beside * beside + beyond * beyond > width * width;

    WindingParts<T> parts{T(0), T(0)};
    if (!all(clear)) parts = winding_by_azimuth(section, tables, rho, z);
    if (any(clear)) {
        const WindingParts<T> sheets = winding_by_sheets<WithSlopes>(section, tables, rho, z);
        parts = {select(clear, sheets.radial, parts.radial), select(clear, sheets.axial, parts.axial),
                 select(clear, sheets.potential, parts.potential),
                 select(clear, sheets.radial_slope, parts.radial_slope),
                 select(clear, sheets.axial_slope, parts.axial_slope)};
    }
    return parts;
}

template <class T>
FIELDSWEEP_INLINE Field<T> field(const Winding& winding, const Tables& tables, const Vector3<T>& point) {
    const T rho = sqrt(point.x * point.x + point.y * point.y);
    const WindingParts<T> parts = winding_parts(winding.section, tables, rho, point.z);
    return {T(winding.strength) * Vector3<T>{parts.radial * point.x, parts.radial * point.y, parts.axial}};
}

}  // namespace fieldsweep::physics::magnetic

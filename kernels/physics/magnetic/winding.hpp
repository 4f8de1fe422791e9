#pragma once

// A coil of rectangular section. The integral over the section is elementary, which leaves one in azimuth that holds
// everywhere, in the winding too.

#include "kernels/physics/magnetic/azimuth.hpp"
#include "kernels/physics/magnetic/round.hpp"

namespace fieldsweep::physics::magnetic {

/// The field of a winding over C, below: B_ρ/ρ and B_z.
template <class T>
struct WindingParts {
    T radial;
    T axial;
};

/// With Λ = ∫dl/R along a line of the outline, Ω the solid angle of the section, and C = μ0 j/4π:
///
///     B_ρ/ρ = C ∮ sin²ψ [∫ρ′² dρ′/R³]_top−bottom dψ,    B_z = C ∮ ([ζΛ]_bottom−top − vΩ − u [Λ]_outer−inner) dψ.
///
/// The first has been integrated by parts, so that it does not cancel near the axis.
template <class T>
FIELDSWEEP_INLINE WindingParts<T> winding_by_azimuth(const Section& section, const Tables& tables, const T& rho,
                                                     const T& z) {
    T radial = 0;
    T axial = 0;
    const auto add = [&](const Azimuth<T>& psi, const T& weight) {
        const SectionView<T> view(section, rho, z, psi);
        T second_moments = 0;
        T potentials = 0;
        FIELDSWEEP_UNROLL
        for (int k = 0; k < 2; ++k) {
            const Stroke<T> end = view.end(k);
            const T potential = log(end.exp_potential);
            const T second_moment =
                (view.u * view.u - end.across_squared) * end.cubic - 2 * view.u * end.linear + potential;
            second_moments = second_moment - second_moments;
            potentials = -view.z[k] * potential - potentials;
        }
        const auto& c = view.corner;
        const T angle = solid_angle<T>({view.x[1], view.x[0], view.z[1], view.z[0], c[1][1].distance, c[1][0].distance,
                                        c[0][1].distance, c[0][0].distance},
                                       view.v);
        const T walls = log_ratio(view.wall(1).exp_potential, view.wall(0).exp_potential);
        radial += weight * psi.sine * psi.sine * second_moments;
        axial += weight * (potentials - view.v * angle - view.u * walls);
    };
    const Arc<T> none{T(0), T(0), T(1)};
    integrate_arcs<T>({T(0), T(pi), T(1)}, none, none, singularity_depth(section, rho, z), tables.panel_rule, add);
    return {2 * radial, 2 * axial};
}

/// The same as a Gauss sum of current sheets, each of which has the field of a cylinder polarized along its axis.
template <class T>
FIELDSWEEP_INLINE WindingParts<T> winding_by_sheets(const Section& section, const Tables& tables, const T& rho,
                                                    const T& z) {
    const double width = section.outer_radius - section.inner_radius;
    CylinderParts<T> parts{T(0), T(0), T(0)};
    FIELDSWEEP_DO_NOT_UNROLL
    for (int node = 0; node < panel_nodes; ++node) {
        const GaussNode sheet = tables.panel_rule[node];
        add_cylinder(section.inner_radius + width * sheet.position, section.half_height, 4 * pi * width * sheet.weight,
                     rho, z, parts);
    }
    return {parts.mixed, parts.axial};
}

/// Sheets are quicker and cancel less, but they converge only outside the winding and a width away from its ends.
template <class T>
FIELDSWEEP_INLINE Field<T> field(const Winding& winding, const Tables& tables, const Vector3<T>& point) {
    const Section& section = winding.section;
    const double width = section.outer_radius - section.inner_radius;
    const T rho = sqrt(point.x * point.x + point.y * point.y);
    const T beside = max(max(section.inner_radius - rho, rho - section.outer_radius), T(0));
    const T beyond = abs(point.z) - section.half_height;
    const auto clear = max(beside, beyond) > 0 && beside * beside + beyond * beyond > width * width;

    WindingParts<T> parts{T(0), T(0)};
    if (!all(clear)) parts = winding_by_azimuth(section, tables, rho, point.z);
    if (any(clear)) {
        const WindingParts<T> sheets = winding_by_sheets(section, tables, rho, point.z);
        parts = {select(clear, sheets.radial, parts.radial), select(clear, sheets.axial, parts.axial)};
    }
    return {T(winding.strength) * Vector3<T>{parts.radial * point.x, parts.radial * point.y, parts.axial}};
}

}  // namespace fieldsweep::physics::magnetic

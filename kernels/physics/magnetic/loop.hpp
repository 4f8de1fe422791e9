#pragma once

// A circular filament of radius a. With S = a² + ρ² + z², the Biot-Savart integral is a pair of hypergeometric
// functions of x = 4a²ρ²/S², which needs no root of ρ² and neither cancels nor divides by ρ:
//
//     B = μ0 I a²/(2 S^(3/2)) · (2Pzx/S, 2Pzy/S, Q + P (a² − ρ² + z²)/S),
//     P = ¾ F(5/4, 7/4; 2; x),    Q = F(3/4, 5/4; 1; x) − P.

#include "kernels/physics/magnetic/records.hpp"

namespace fieldsweep::physics::magnetic {

template <class T>
struct LoopIntegrals {
    T p;
    T q;
};

/// For `gap` = 1 − x in (0, 1]. As it vanishes, P has a pole and Q a logarithm. Each is fitted as
/// polynomial + logarithm × polynomial by collocation at nodes crowded towards zero, to 2e-16 of its value, by
/// scripts/lib/coefficients.py.
template <class T>
FIELDSWEEP_INLINE LoopIntegrals<T> loop_integrals(const T& gap) {
    const T logarithm = log(gap);
    const T pole = 1 / gap;
    const T p_plain =
        polynomial(gap, 0.9003163161571061, 0.029448826197686396, 0.008470834206358822, 0.003924421993515896,
                   0.0020646137390034763, -0.00230033382827059, -0.025801290640492712, -0.07151178861119394,
                   -0.07094352754806328, -0.02224367758087811, -0.0014243940847719788);
    const T p_logarithmic = polynomial(
        gap, 0.16880930927905582, 0.18463518052263747, 0.19040445942897022, 0.19333098500499105, 0.19385218203984708,
        0.18238495919746142, 0.13357242118802512, 0.05574417916928779, 0.009102670750520974, 0.00030613059505567883);
    const T q_plain =
        polynomial(gap, 0.03576125807751616, 0.0053912945893498255, 0.0020100258870205715, 0.0010397726628758083,
                   0.0009057072599980365, 0.005199811011501857, 0.03091473309521336, 0.07615793094798866,
                   0.07041422089370644, 0.02092291274141221, 0.0012823328334170378);
    const T q_logarithmic =
        polynomial(gap, -0.2250790790392765, -0.21101163659684974, -0.20771457552538086, -0.20627100636889018,
                   -0.20539031311367537, -0.20316802978507081, -0.1878043118681463, -0.1335556426211283,
                   -0.05367668702704221, -0.008432387447875516, -0.0002736044199300303);
    return {p_plain * pole + logarithm * p_logarithmic, q_plain + logarithm * q_logarithmic};
}

/// a² − ρ². Near the wire it is formed from ρ itself, so that a point whose ρ rounds to a is on the wire.
template <class T>
FIELDSWEEP_INLINE T radial_shortfall(ScalarOf<T> a, const T& rho_squared) {
    const T rough = a * a - rho_squared;
    const auto near = abs(rough) < ScalarOf<T>(1e-3) * a * a;
    if (!any(near)) return rough;
    const T rho = sqrt(rho_squared);
    return select(near, (a - rho) * (a + rho), rough);
}

/// A point as seen from a loop.
template <class T>
struct LoopView {
    T inverse;  ///< 1/S
    T scale;    ///< μ0 I a²/(2 S^(3/2))
    T across;   ///< (a² − ρ²)/S
    T along;    ///< z²/S
    T gap;      ///< 1 − x
    T p;
    T q;

    FIELDSWEEP_INLINE LoopView(const LoopOf<ScalarOf<T>>& loop, const T& rho_squared, const T& z) {
        const auto a = loop.radius;
        const T inverse_root = inverse_sqrt(a * a + rho_squared + z * z);
        inverse = inverse_root * inverse_root;
        scale = loop.strength * inverse * inverse_root;
        across = radial_shortfall(a, rho_squared) * inverse;
        along = z * z * inverse;
        gap = across * across + along * (2 - along);
        const LoopIntegrals<T> integrals = loop_integrals(gap);
        p = integrals.p;
        q = integrals.q;
    }

    [[nodiscard]] FIELDSWEEP_INLINE auto on_wire() const { return gap < as<T>(1e-280); }

    /// The hypergeometric equation gives the derivatives of P and Q, and both slopes hold only M = (4P + 3Q)/(1 − x).
    /// This one is ∂(B_ρ/ρ)/∂z.
    [[nodiscard]] FIELDSWEEP_INLINE T radial_slope() const { return 2 * scale * inverse * (p - along * m()); }

    /// ∂B_z/∂z
    [[nodiscard]] FIELDSWEEP_INLINE T axial_slope(const T& z) const {
        return scale * inverse * z * (p - (across + along) * m());
    }

private:
    [[nodiscard]] FIELDSWEEP_INLINE T m() const { return (4 * p + 3 * q) / gap; }
};

/// ∂(B_ρ/ρ)/∂z and ∂B_z/∂z of a cylinder that is polarized along its axis.
template <class T>
struct SheetSlopes {
    T radial = T(0);
    T axial = T(0);
};

/// Adds them for a polarization of `factor`. They are the field of a loop round one end less that round the other.
template <class T>
FIELDSWEEP_INLINE void add_sheet_slopes(double a, double half_height, double factor, const T& rho_squared, const T& z,
                                        SheetSlopes<T>& slopes) {
    FIELDSWEEP_DO_NOT_UNROLL
    for (int end = -1; end <= 1; end += 2) {
        const T zeta = z + end * half_height;
        const LoopView<T> view({a, 0.5 * a * a * factor * end}, rho_squared, zeta);
        slopes.radial += 2 * view.scale * view.inverse * zeta * view.p;
        slopes.axial += view.scale * (view.q + view.p * (view.across + view.along));
    }
}

template <class T>
FIELDSWEEP_INLINE Field<T> field(const LoopOf<ScalarOf<T>>& loop, const Tables&, const Vector3<T>& point) {
    const LoopView<T> view(loop, point.x * point.x + point.y * point.y, point.z);
    const T radial = (2 * view.scale * view.inverse * point.z) * view.p;
    const T axial = view.scale * (view.q + view.p * (view.across + view.along));
    return unless_singular(view.on_wire(), Vector3<T>{radial * point.x, radial * point.y, axial});
}

}  // namespace fieldsweep::physics::magnetic

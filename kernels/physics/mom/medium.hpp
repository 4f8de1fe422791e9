#pragma once

// The homogeneous regions of a target with materials, and which of them an element's current radiates into.

#include "kernels/physics/complex.hpp"

namespace fieldsweep::physics {

inline constexpr int no_region = -1;

/// The values of Sides::loop. The static part of the operator K vanishes between a loop that bounds a patch of the
/// surface and any other loop, so between elements whose values sum to more than `bounding_loop`.
inline constexpr int no_loop = 0;
inline constexpr int linking_loop = 1;
inline constexpr int bounding_loop = 2;

/// An element carries one kind of current, which radiates as it is into one region, and reversed into another.
/// T is int, or a number type that holds the same whole numbers.
template <class T>
struct Sides {
    T front = T(0);         ///< region 0 is the outer one
    T back = T(no_region);  ///< only a bare interface has one
    T magnetic = T(0);      ///< 1 for a magnetic current, and 0 for an electric one
    T loop = T(no_loop);
};

template <class T>
FIELDSWEEP_INLINE Sides<T> as(const Sides<int>& sides) {
    return {as<T>(sides.front), as<T>(sides.back), as<T>(sides.magnetic), as<T>(sides.loop)};
}

/// 1, −1, or 0 if the element does not radiate into `region`.
template <class T>
FIELDSWEEP_INLINE T sign_in(const Sides<T>& sides, int region) {
    return select(sides.front == as<T>(region), T(1), select(sides.back == as<T>(region), T(-1), T(0)));
}

/// The image of a current in a perfect ground is its mirror image times this.
template <class T>
FIELDSWEEP_INLINE T image_sign(const Sides<T>& sides) {
    return T(2) * sides.magnetic - T(1);
}

/// One region at one frequency, in the discretisation's unit of length.
template <class Real>
struct Medium {
    Complex<Real> k;                ///< Im k ≤ 0
    Complex<Real> inverse_squared;  ///< 1/k²
    Complex<Real> permittivity;
    Complex<Real> permeability;
    Real turns;          ///< Re k/2π
    Real inverse_outer;  ///< 1/k₀
    bool fast_varying;   ///< G oscillates or decays too fast across an element for an expansion in k
};

template <class T, class From>
FIELDSWEEP_INLINE Complex<T> as(const Complex<From>& value) {
    return {as<T>(value.re), as<T>(value.im)};
}

template <class Real>
FIELDSWEEP_INLINE Medium<Real> as(const Medium<double>& medium) {
    return {as<Real>(medium.k),
            as<Real>(medium.inverse_squared),
            as<Real>(medium.permittivity),
            as<Real>(medium.permeability),
            as<Real>(medium.turns),
            as<Real>(medium.inverse_outer),
            medium.fast_varying};
}

/// The factor on the operator between two currents of one kind: μ for electric ones, and −ε for magnetic ones.
template <class T, class Real>
FIELDSWEEP_INLINE Complex<T> like_weight(const Medium<Real>& medium, const T& magnetic) {
    return (T(1) - magnetic) * as<T>(medium.permeability) - magnetic * as<T>(medium.permittivity);
}

/// In skin depths. Beyond it a wave counts as zero, which also keeps denormal numbers out of the matrix.
inline constexpr double deepest_reach = 16;

/// exp(Im k R)
template <class T, class Real>
FIELDSWEEP_INLINE T attenuation(const Medium<Real>& medium, const T& length) {
    const T exponent = as<T>(medium.k.im) * length;
    const T least = as<T>(-deepest_reach);
    return select(exponent > least, exp(max(exponent, least)), T(0));
}

/// exp(−j Re k R)
template <class T, class Real>
FIELDSWEEP_INLINE Complex<T> retardation(const Medium<Real>& medium, const T& length) {
    return phasor(as<T>(-medium.turns) * length);
}

}  // namespace fieldsweep::physics

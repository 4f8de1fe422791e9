#pragma once

#include <array>
#include <cstddef>

#include "kernels/physics/complex.hpp"
#include "kernels/physics/mom/element.hpp"
#include "kernels/physics/mom/medium.hpp"

namespace fieldsweep::physics {

/// An antenna far from the target.
struct Direction {
    Vec3 outward;                       ///< r̂
    std::array<Vec3, 2> polarisations;  ///< θ̂ and φ̂
};

/// A value for each polarisation and shape function.
template <class T>
using TestedWaves = std::array<Three<Complex<T>>, 2>;

/// ∫ f·`field`(ê) exp(jk r̂·r), for each polarisation ê of `direction`.
template <class T, class Field>
FIELDSWEEP_INLINE TestedWaves<T> test_wave(const Element<T>& element, const Direction& direction,
                                           double turns_per_length, const Field& field_of) {
    Three<Complex<T>> phases;
    for_three([&](std::size_t q) {
        const Vector3<T> point = element.centroid + element.quadrature_scale * element.vertex_offsets[q];
        phases[q] = phasor(dot(point, as<T>(turns_per_length * direction.outward)));
    });
    const auto tested = [&](const Vec3& electric) {
        const Vector3<T> field = field_of(electric);
        Complex<T> moment{};
        for_three([&](std::size_t q) {
            moment += (element.quadrature_scale * dot(element.vertex_offsets[q], field)) * phases[q];
        });
        Three<Complex<T>> shapes;
        for_three([&](std::size_t a) {
            shapes[a] = moment - dot(element.vertex_offsets[a], field) * (phases[0] + phases[1] + phases[2]);
        });
        return shapes;
    };
    return {tested(direction.polarisations[0]), tested(direction.polarisations[1])};
}

/// ∫ f·(E + n × ηH), where E = ê exp(jk r̂·r) comes from `direction` and ηH = ê × r̂. Without the term in H this is also
/// the far field of the shape function, by reciprocity.
template <class T>
FIELDSWEEP_INLINE TestedWaves<T> plane_wave(const Element<T>& element, const Direction& direction,
                                            double turns_per_length, bool with_magnetic) {
    return test_wave(element, direction, turns_per_length, [&](const Vec3& electric) {
        Vector3<T> field = as<T>(electric);
        if (with_magnetic) field += cross(element.normal, as<T>(cross(electric, direction.outward)));
        return field;
    });
}

/// The same for a target with materials or a ground: the electric current tests E and the magnetic one −ηH, in the
/// outer region only, and over a ground so do their images.
template <class T>
FIELDSWEEP_INLINE TestedWaves<T> media_plane_wave(const Element<T>& element, const Sides<T>& sides,
                                                  const Direction& direction, double turns_per_length,
                                                  bool has_ground) {
    TestedWaves<T> sum{};
    const int images = has_ground ? 1 : 0;
    FIELDSWEEP_DO_NOT_UNROLL
    for (int image = 0; image <= images; ++image) {
        const T sign = sign_in(sides, 0) * (image == 0 ? T(1) : image_sign(sides));
        const TestedWaves<T> tested =
            test_wave(image == 0 ? element : mirrored(element), direction, turns_per_length, [&](const Vec3& electric) {
                return sign *
                       select(sides.magnetic == T(0), as<T>(electric), as<T>(cross(direction.outward, electric)));
            });
        for_three([&](std::size_t a) {
            sum[0][a] += tested[0][a];
            sum[1][a] += tested[1][a];
        });
    }
    return sum;
}

}  // namespace fieldsweep::physics

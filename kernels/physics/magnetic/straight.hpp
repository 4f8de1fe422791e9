#pragma once

// Straight lines of current or charge, and the rectangles that they bound.

#include "kernels/physics/complex.hpp"
#include "kernels/physics/magnetic/records.hpp"

namespace fieldsweep::physics::magnetic {

template <class T>
struct Fraction {
    T above;
    T below;
};

/// D = n₁n₂ + r₁·r₂, for the vectors r₁ and r₂ from the ends of a line to a point and their lengths n₁ and n₂.
/// Beside the line that sum cancels, and Lagrange's identity gives it as |r₁ × r₂|² / (n₁n₂ − r₁·r₂).
/// With L the line's length, ∫dl/R = log((n₁ + n₂ + L)²/2D) and ∫dl/R³ = L (1/n₁ + 1/n₂)/D.
template <class T>
FIELDSWEEP_INLINE Fraction<T> line_gap(const T& lengths, const T& along, const T& cross_squared) {
    const auto beside = along < 0;
    const T sum = lengths + abs(along);
    return {select(beside, cross_squared, sum), select(beside, sum, T(1))};
}

/// Whether `normal` = a × b is zero but for rounding. For an `a` along an axis, only if it is exactly zero.
template <class T>
FIELDSWEEP_INLINE auto parallel(const Vector3<T>& a, const Vector3<T>& b, const Vector3<T>& normal) {
    return abs(normal.x) <= rounding * (abs(a.y * b.z) + abs(a.z * b.y)) &&
           abs(normal.y) <= rounding * (abs(a.z * b.x) + abs(a.x * b.z)) &&
           abs(normal.z) <= rounding * (abs(a.x * b.y) + abs(a.y * b.x));
}

/// A point as seen from one end of a line.
template <class T>
struct Sight {
    Vector3<T> offset;
    T distance;
    T inverse;  ///< 1/distance; 0 from plain_sight()
};

/// Added to a square, it lets quick_sqrt take one that is zero, and changes no other.
inline constexpr double least_square = 1e-290;

/// At the end itself `distance` is NaN.
template <class T>
FIELDSWEEP_INLINE Sight<T> sight(const Vector3<T>& point, const Vector3<ScalarOf<T>>& end) {
    const Vector3<T> offset = point - as<T>(end);
    const T squared = dot(offset, offset);
    const T inverse = inverse_sqrt(squared);
    return {offset, squared * inverse, inverse};
}

/// The same for a formula that needs no inverse: it saves a division. `added` goes to the squared distance.
template <class T>
FIELDSWEEP_INLINE Sight<T> plain_sight(const Vector3<T>& point, const Vec3& end, double added = least_square) {
    const Vector3<T> offset = point - as<T>(end);
    return {offset, quick_sqrt(added + offset.x * offset.x + offset.y * offset.y + offset.z * offset.z), T(0)};
}

template <class T>
struct LineView {
    Vector3<T> normal;  ///< (end − start) × (point − start)
    Fraction<T> gap;
    decltype(T() < T()) touches;  ///< the point is on the line or one of its ends
};

template <class T>
FIELDSWEEP_INLINE LineView<T> view_line(const Vec3& step, const Sight<T>& start, const Sight<T>& end) {
    const Vector3<T> nearer = select(start.distance < end.distance, start.offset, end.offset);
    const Vector3<T> normal = cross(as<T>(step), nearer);
    const T along = dot(start.offset, end.offset);
    LineView<T> view{normal, line_gap(start.distance * end.distance, along, dot(normal, normal)), along <= 0};
    if (any(view.touches)) view.touches = view.touches && parallel(as<T>(step), nearer, normal);
    return view;
}

/// 2D = (n₁ + n₂)² − L². Away from the line it is as exact as line_gap(), and half the work.
template <class T, class Square>
FIELDSWEEP_INLINE T twice_line_gap(const Sight<T>& start, const Sight<T>& end, const Square& length_squared) {
    const T distances = start.distance + end.distance;
    return distances * distances - length_squared;
}

/// 2D is large enough for twice_line_gap() if it exceeds this share of L².
inline constexpr double least_plain_gap = 0.25;

/// (n₁ + n₂)/(2n₁n₂D), from twice_line_gap().
template <class T>
FIELDSWEEP_INLINE T plain_filament_weight(const Sight<T>& start, const Sight<T>& end, const T& twice_gap) {
    return (start.distance + end.distance) / (start.distance * end.distance * twice_gap);
}

/// Adds the Biot–Savart field of the filament from `start` to `node`, and moves `start` on to its end:
///
///     B = μ0 I/4π · (d × r₁) (n₁ + n₂)/(n₁n₂D).
template <class T>
FIELDSWEEP_INLINE void add_filament(const PathNode& previous, const PathNode& node, const Tables&,
                                    const Vector3<T>& point, Sight<T>& start, Field<T>& sum) {
    const Sight<T> end = plain_sight(point, node.end);
    if (node.length_squared > 0) {
        const T twice_gap = twice_line_gap(start, end, node.length_squared);
        if (all(twice_gap > least_plain_gap * node.length_squared)) [[likely]] {
            const T weight = plain_filament_weight(start, end, twice_gap);
            const Vector3<T> normal = cross(as<T>(node.moment), end.offset);
            sum.b += weight * normal;
        } else {
            const Vec3 step = node.end - previous.end;
            const LineView<T> line = view_line(step, {point - as<T>(previous.end), start.distance, T(0)}, end);
            const double strength = 0.5 * dot(node.moment, step) / node.length_squared;
            const T distances = start.distance + end.distance;
            const T product = start.distance * end.distance;
            const T weight = strength * distances * line.gap.below / (product * line.gap.above);
            accumulate(sum, unless_singular(line.touches, weight * line.normal));
        }
    }
    start = end;
}

/// What add_filament() needs of the start of a path.
template <class T>
FIELDSWEEP_INLINE Sight<T> first_sight(const PathNode& node, const Tables&, const Vector3<T>& point, const Field<T>&) {
    return plain_sight(point, node.end);
}

/// exp ∫dl/R along a line from x₁ to x₂ > x₁, which are measured from the foot of the point: (x₂ + R₂)/(x₁ + R₁),
/// in the form that does not cancel. `across_squared` is R² − x².
template <class T>
FIELDSWEEP_INLINE Fraction<T> line_ratio(const T& x1, const T& r1, const T& x2, const T& r2, const T& across_squared) {
    const T first = r1 + abs(x1);
    const T second = r2 + abs(x2);
    const auto ahead = x1 >= 0;
    const auto behind = x2 <= 0;
    return {select(ahead, second, select(behind, first, first * second)),
            select(ahead, first, select(behind, second, across_squared))};
}

/// log(a/b)
template <class T>
FIELDSWEEP_INLINE T log_quotient(const Fraction<T>& a, const Fraction<T>& b) {
    return log_ratio(a.above * b.below, a.below * b.above);
}

/// A rectangle from (u₁, v₁) to (u₂, v₂), measured from the foot of a point. rᵢⱼ is the distance to corner (uᵢ, vⱼ).
template <class T>
struct Rectangle {
    T u1, u2, v1, v2;
    T r11, r12, r21, r22;
};

template <class T>
FIELDSWEEP_INLINE Rectangle<T> rectangle(const T& u1, const T& u2, const T& v1, const T& v2, const T& height) {
    const T h2 = height * height + least_square;
    const auto distance = [&](const T& u, const T& v) { return quick_sqrt(u * u + v * v + h2); };
    return {u1, u2, v1, v2, distance(u1, v1), distance(u1, v2), distance(u2, v1), distance(u2, v2)};
}

/// The solid angle of a rectangle from `height` above it, with the sign of the height and so zero in its plane. It
/// is Σ ± atan(uv/(|h|R)) over the corners, taken as the argument of one complex product.
template <class T>
FIELDSWEEP_INLINE T solid_angle(const Rectangle<T>& face, const T& height) {
    const T h = abs(height);
    const auto pair = [&](const T& u, const T& r1, const T& r2) {
        return Complex<T>{h * r2, u * face.v2} * Complex<T>{h * r1, -u * face.v1};
    };
    const Complex<T> first = pair(face.u1, face.r11, face.r12);
    const Complex<T> product = pair(face.u2, face.r21, face.r22) * Complex<T>{first.re, -first.im};
    T angle = atan2(product.im, product.re);

    // It exceeds π only above the rectangle itself. Elsewhere rounding may take a tiny angle below zero.
    const auto above = max(face.u1 * face.u2, face.v1 * face.v2) < 0;
    angle = select(angle < select(above, T(0), T(-pi / 2)), angle + 2 * pi, angle);
    return select(height == 0, T(0), select(height < 0, -angle, angle));
}

/// 1 below the limit, ½ at it and 0 above. A product of these is a point's share in a body: ½ on a face, and ¼ or
/// less on an edge.
template <class T>
FIELDSWEEP_INLINE T share_below(const T& value, double limit) {
    return select(value < limit, T(1), select(value == limit, T(0.5), T(0)));
}

template <class T>
FIELDSWEEP_INLINE auto on_edge(const T& share) {
    return share > 0 && share < 0.5;
}

}  // namespace fieldsweep::physics::magnetic

#pragma once

// Magnetic sources as the formulas read them: flat records that can be copied to a GPU.

#include <cstddef>
#include <limits>

#include "kernels/physics/constants.hpp"
#include "kernels/physics/number.hpp"

namespace fieldsweep::physics::magnetic {

inline constexpr double mu0_over_4pi = mu0 / (4 * pi);
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A sum of products that is this small beside its terms is zero but for rounding.
inline constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();

/// The field at a point, or at one point in each lane.
template <class T>
struct Field {
    Vector3<T> b;
    T singular = T(0);  ///< 1 where some piece was left out, because its field is unbounded there
};

/// `b`, or zero and a mark where `singular` holds.
template <class T, class Mask>
FIELDSWEEP_INLINE Field<T> unless_singular(const Mask& singular, const Vector3<T>& b) {
    if (!any(singular)) return {b};
    return {select(singular, Vector3<T>{}, b), select(singular, T(1), T(0))};
}

/// The gradients of Bx, By and Bz.
template <class T>
struct Gradient {
    Vector3<T> x;
    Vector3<T> y;
    Vector3<T> z;
    T singular = T(0);
};

/// The gradient without curl or divergence that has these derivatives of B along x and y.
template <class T>
FIELDSWEEP_INLINE Gradient<T> harmonic_gradient(const Vector3<T>& along_x, const Vector3<T>& along_y) {
    return {along_x, along_y, {along_x.z, along_y.z, -along_x.x - along_y.y}};
}

template <class T>
struct Potentials {
    Vector3<T> a;
    T v = T(0);
    T singular = T(0);
};

/// Calls `use` with each value of some sums of one kind, but for `singular`.
template <class Use, class First, class... Others>
FIELDSWEEP_INLINE void for_each_value(const Use& use, First& first, Others&... others) {
    const auto each = [&](auto&... vectors) {
        use(vectors.x...);
        use(vectors.y...);
        use(vectors.z...);
    };
    if constexpr (requires { first.b; }) {
        each(first.b, others.b...);
    } else if constexpr (requires { first.a; }) {
        each(first.a, others.a...);
        use(first.v, others.v...);
    } else {
        each(first.x, others.x...);
        each(first.y, others.y...);
        each(first.z, others.z...);
    }
}

/// The same as unless_singular(), for a sum of any kind.
template <template <class> class Sum, class T, class Mask>
FIELDSWEEP_INLINE Sum<T> zero_where(const Mask& singular, Sum<T> sum) {
    if (!any(singular)) return sum;
    for_each_value([&](T& value) { value = select(singular, T(0), value); }, sum);
    sum.singular = select(singular, T(1), T(0));
    return sum;
}

template <template <class> class Sum, class T>
FIELDSWEEP_INLINE void accumulate(Sum<T>& sum, const Sum<T>& term) {
    for_each_value([](T& total, const T& value) { total += value; }, sum, term);
    sum.singular = max(sum.singular, term.singular);
}

/// A vertex of a path, with the straight filament that ends there. The first vertex of a path has no filament.
struct PathNode {
    Vec3 end;
    Vec3 moment;  ///< 2 μ0/4π · current · (end − start)
    double length_squared = 0;
};

template <class Real>
struct LoopOf {
    Real radius;
    Real strength;  ///< μ0 I a²/2
};
using Loop = LoopOf<double>;

/// The rectangular cross-section of a body of revolution.
struct Section {
    double inner_radius;
    double outer_radius;
    double half_height;
};

struct Winding {
    Section section;
    double strength;  ///< μ0/4π · current density
};

struct PointDipole {
    Vec3 strength;  ///< μ0/4π · moment
};

struct Ball {
    double radius;
    Vec3 polarization;
};

/// Outside it a ball is this dipole.
FIELDSWEEP_INLINE Vec3 dipole_strength(const Ball& ball) {
    return (ball.radius * ball.radius * ball.radius / 3) * ball.polarization;
}

struct Box {
    Vec3 half_size;
    Vec3 polarization;
};

struct Tube {
    Section section;
    Vec3 polarization;
};

struct Direction {
    double cosine;
    double sine;
};

/// The part of a tube from one azimuth anticlockwise to another.
struct CylinderSegment {
    Section section;
    Direction from;
    Direction to;
    double span;  ///< radians
    Vec3 polarization;
};

/// One of the two faces at an edge of a polyhedron. All edges of a face hold the same anchor and normal, so they
/// agree on which side of it a point lies.
struct Flank {
    Vec3 anchor;   ///< a point in its plane
    Vec3 normal;   ///< outwards
    Vec3 outward;  ///< in its plane, across the edge and away from the face
    Vec3 weight;   ///< of its solid angle in B
};

struct Edge {
    Vec3 start;
    Vec3 end;
    double length;
    Vec3 weight;  ///< of its logarithm in B
    Flank left;
    Flank right;
};

struct Polyhedron {
    std::size_t first_edge;
    std::size_t edge_count;
    Vec3 polarization;
    double scale = 1;  ///< on the weights of the edges, which copies share
    std::size_t first_triangle = 0;
    std::size_t triangle_count = 0;
};

/// One degree and order of the solid-harmonic series of Bx, By and Bz.
struct SeriesTerm {
    double growth;  ///< α in Qₙ₊₁ = α z Qₙ − r² Qₙ₋₁
    Vec3 re;        ///< B gains Re[(re + j·im) (x + jy)ᵐ] Qₙ
    Vec3 im;
};

/// The terms of order m, from degree m on. Their count is even, and may be 0.
struct SeriesOrder {
    std::size_t first_term;
    int term_count;
};

struct Series {
    double radius = 1;
    double seed = 1;  ///< Qₘ: a power of two, small enough that no Q overflows
    std::size_t first_order = 0;
    int order_count = 0;
    bool external = false;
};

/// On [0, 1].
struct GaussNode {
    double position;
    double weight;
};

/// Of each panel in azimuth. With a panel no longer than its distance from a singularity, the error is below 1e-13.
inline constexpr int panel_nodes = 10;

/// What records refer to by index, and what all of them share.
struct Tables {
    const Edge* edges;
    const SeriesOrder* orders;
    const SeriesTerm* terms;
    const GaussNode* panel_rule;
    const Series* series = nullptr;
    double softening = 0;            ///< δ², where the A of a filament takes 1/√(R² + δ²) for 1/R
    bool polarization_only = false;  ///< a magnet gives the J at the point in place of B, by the same test for inside
};

/// A shape's own origin and axes in the world.
template <class Real>
struct FrameOf {
    Vector3<Real> origin;
    Vector3<Real> x_axis;
    Vector3<Real> y_axis;
    Vector3<Real> z_axis;
    bool turned;  ///< false if the axes are the world's
};
using Frame = FrameOf<double>;

/// These two turn a direction, or an offset from the origin.
template <class T>
FIELDSWEEP_INLINE Vector3<T> to_world(const FrameOf<ScalarOf<T>>& frame, const Vector3<T>& v) {
    if (!frame.turned) return v;
    return v.x * as<T>(frame.x_axis) + v.y * as<T>(frame.y_axis) + v.z * as<T>(frame.z_axis);
}

template <class T>
FIELDSWEEP_INLINE Vector3<T> to_shape(const FrameOf<ScalarOf<T>>& frame, const Vector3<T>& v) {
    if (!frame.turned) return v;
    return {dot(v, as<T>(frame.x_axis)), dot(v, as<T>(frame.y_axis)), dot(v, as<T>(frame.z_axis))};
}

template <class Shape>
struct Placed {
    Frame frame;
    Shape shape;
};

/// For a winding, that of the magnet with the same field, divided by the width of winding outside ρ.
template <class Shape>
FIELDSWEEP_INLINE Vec3 polarization_of(const Shape& shape) {
    return shape.polarization;
}
FIELDSWEEP_INLINE Vec3 polarization_of(const Winding& winding) { return {0, 0, 4 * pi * winding.strength}; }

/// Every closed form cancels far from its body. There the body's multipole series takes over.
template <class Shape>
struct Body {
    Shape shape;
    Vec3 centre;
    double far_squared = infinity;  ///< the squared distance from the centre beyond which the series is used
    Series multipoles;
    double scale = 1;         ///< on `multipoles` and on their derivatives, which like bodies share
    std::size_t further = 0;  ///< in Tables::series: those of W, ∂B/∂x and ∂B/∂y
};

}  // namespace fieldsweep::physics::magnetic

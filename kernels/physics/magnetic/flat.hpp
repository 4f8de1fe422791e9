#pragma once

// Magnets with flat faces. With U = ∫dV/R over the body, B = J·(share in the body) + ∇(J·∇U)/4π.

#include "kernels/physics/magnetic/straight.hpp"

namespace fieldsweep::physics::magnetic {

/// The mixed derivatives of U are logarithms of the edges, and the others are solid angles of the faces. They are
/// taken at the point's mirror image in the first octant.
template <class T>
FIELDSWEEP_INLINE Field<T> field(const Box& box, const Tables& tables, const Vector3<T>& point) {
    const Vector3<T> image{abs(point.x), abs(point.y), abs(point.z)};
    const T x[2] = {image.x - box.half_size.x, image.x + box.half_size.x};
    const T y[2] = {image.y - box.half_size.y, image.y + box.half_size.y};
    const T z[2] = {image.z - box.half_size.z, image.z + box.half_size.z};
    const T share = share_below(x[0], 0) * share_below(y[0], 0) * share_below(z[0], 0);
    if (tables.polarization_only) return unless_singular(on_edge(share), share * as<T>(box.polarization));
    T r[2][2][2];
    FIELDSWEEP_UNROLL
    for (int corner = 0; corner < 8; ++corner) {
        const int i = corner / 4, j = corner / 2 % 2, k = corner % 2;
        r[i][j][k] = quick_sqrt(least_square + x[i] * x[i] + y[j] * y[j] + z[k] * z[k]);
    }

    // ∂²U/∂u∂v comes from the four edges along w, as in line_ratio(). Opposite edges have the same sign.
    const auto mixed = [](const T* u, const T* v, const T* w, const auto& distance) {
        const auto sums = [&](int j, int k) {
            return (distance(0, j, k) + abs(w[k])) * (distance(1, 1 - j, k) + abs(w[k]));
        };
        const auto squares = [&](int j) { return (u[0] * u[0] + v[j] * v[j]) * (u[1] * u[1] + v[1 - j] * v[1 - j]); };
        const auto beside = w[0] < 0;
        return log_ratio(sums(0, 1) * select(beside, sums(0, 0) * squares(1), sums(1, 0)),
                         sums(1, 1) * select(beside, sums(1, 0) * squares(0), sums(0, 0)));
    };
    // ∂²U/∂w² comes from the two faces across w.
    const auto pure = [](const T* u, const T* v, const T* w, const auto& distance) {
        const auto face = [&](int k) {
            return solid_angle<T>(
                {u[0], u[1], v[0], v[1], distance(0, 0, k), distance(0, 1, k), distance(1, 0, k), distance(1, 1, k)},
                w[k]);
        };
        return face(0) - face(1);
    };
    const auto xyz = [&](int i, int j, int k) { return r[i][j][k]; };
    const auto yzx = [&](int j, int k, int i) { return r[i][j][k]; };
    const auto zxy = [&](int k, int i, int j) { return r[i][j][k]; };

    const auto mirrored = [](const T& value, const T& parity) { return select(parity < 0, -value, value); };
    const T xy = mirrored(mixed(x, y, z, xyz), point.x * point.y);
    const T zz = pure(x, y, z, xyz);
    const T yz = mirrored(mixed(y, z, x, yzx), point.y * point.z);
    const T xx = pure(y, z, x, yzx);
    const T zx = mirrored(mixed(z, x, y, zxy), point.z * point.x);
    const T yy = -4 * pi * share - xx - zz;  // Poisson's equation

    const Vector3<T> j = as<T>((1 / (4 * pi)) * box.polarization);
    const Vector3<T> outer{dot({xx, xy, zx}, j), dot({xy, yy, yz}, j), dot({zx, yz, zz}, j)};
    return unless_singular(on_edge(share), outer + share * as<T>(box.polarization));
}

/// Half the signed solid angle of the triangle between an edge and the foot of the point in the flank's plane.
/// These add up to a face's solid angle, and need no diagonals across it.
template <class T>
FIELDSWEEP_INLINE T half_wedge(const Flank& flank, double length, const Vector3<T>& point, const Vector3<T>& from_edge,
                               const T& distances, const T& gap) {
    const Vector3<T> offset = point - as<T>(flank.anchor);
    const Vector3<T> terms{offset.x * flank.normal.x, offset.y * flank.normal.y, offset.z * flank.normal.z};
    const T height = dot(offset, as<T>(flank.normal));
    const auto in_plane = abs(height) <= rounding * (abs(terms.x) + abs(terms.y) + abs(terms.z));
    const T angle = atan2(-length * dot(from_edge, as<T>(flank.outward)), gap + abs(height) * distances);
    return select(in_plane, T(0), select(height < 0, -angle, angle));
}

/// A point as seen from an edge of a polyhedron. What a caller does not use costs nothing.
template <class T>
struct EdgeView {
    Sight<T> start;
    Sight<T> end;
    LineView<T> line;
    T distances;        ///< from both ends
    T gap;              ///< D of line_gap()
    Vector3<T> nearer;  ///< the offset from the nearer end

    FIELDSWEEP_INLINE EdgeView(const Edge& edge, const Sight<T>& from, const Sight<T>& to)
        : start(from),
          end(to),
          line(view_line(edge.end - edge.start, start, end)),
          distances(start.distance + end.distance),
          gap(line.gap.above / line.gap.below),
          nearer(select(start.distance < end.distance, start.offset, end.offset)) {}

    /// ∫dl/R
    [[nodiscard]] FIELDSWEEP_INLINE T logarithm(const Edge& edge) const {
        return log1p(edge.length * (distances + edge.length) / gap);
    }
};

/// B = Σ [(J·n) (Ω n + Σ outward · ∫dl/R) − Ω J]/4π over the faces, gathered by edges. The solid angles Ω are the
/// test for being inside.
template <class T>
FIELDSWEEP_INLINE Field<T> field(const Polyhedron& body, const Tables& tables, const Vector3<T>& point) {
    Vector3<T> b;
    T half_angles = 0;
    auto touches = T(0) > T(0);
    for (std::size_t i = 0; i < body.edge_count; ++i) {
        const Edge& edge = tables.edges[body.first_edge + i];
        const EdgeView<T> view(edge, sight(point, edge.start), sight(point, edge.end));
        touches = touches || view.line.touches;
        b += view.logarithm(edge) * as<T>(edge.weight);
        const T left = half_wedge(edge.left, edge.length, point, view.nearer, view.distances, view.gap);
        const T right = half_wedge(edge.right, edge.length, point, view.nearer, view.distances, view.gap);
        b += left * as<T>(edge.left.weight);
        b += right * as<T>(edge.right.weight);
        half_angles += left + right;
    }
    return unless_singular(
        touches, tables.polarization_only ? (half_angles / (-2 * pi)) * as<T>(body.polarization) : T(body.scale) * b);
}

}  // namespace fieldsweep::physics::magnetic

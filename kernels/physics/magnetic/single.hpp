#pragma once

// Filaments, loops and dipoles in single precision, to 10⁻⁵ of the local field. Four things keep that accuracy:
//
//  - Sources are grouped in compact tiles, with coordinates from the tile's own centre and in units of its radius.
//  - A tile is summed in single precision, and the tiles in double.
//  - A source that is close to the point, on the scale of its tile, is evaluated in double.
//  - The rounding error is estimated along with the sum. Where the sources cancel so far that it is too large, as
//    outside a toroid, the point is declined, and summed again in double.

#include <cstdint>

#include "kernels/physics/magnetic/sources.hpp"

namespace fieldsweep::physics::magnetic {

inline constexpr unsigned sources_per_tile = 96;

/// In radii of a tile: the distance within which a source is evaluated in double precision.
inline constexpr float close_distance = 0.03F;

struct SourceTile {
    Vec3 origin;
    double strength;  ///< turns the sum over the rounded sources into tesla
    float inverse_unit;
    float radius;  ///< in that unit: 1, or 0 if all its sources are at one place
    std::uint32_t first;
    std::uint32_t count;
};

/// A tile of filaments starts with the node before its first.
struct alignas(16) RoundedNode {
    using Exact = PathNode;
    static constexpr double operations = 30;

    Vector3<float> end;
    float length_squared;
    Vector3<float> moment;
    float moment_size;
};

struct alignas(8) RoundedLoop {
    using Exact = Placed<Loop>;
    static constexpr double operations = 110;

    FrameOf<float> frame;
    LoopOf<float> shape;
};

struct alignas(8) RoundedDipole {
    using Exact = Placed<PointDipole>;
    static constexpr double operations = 30;

    Vector3<float> position;
    Vector3<float> strength;  ///< in the world's axes
};

/// The field of one tile, in its own units.
template <class T>
struct TileSum {
    Vector3<T> b;
    T sensitivity = T(0);  ///< about the sum of |∇B| over the sources
};

// Each sum_tile() leaves out the sources that are close to `point`, and calls `redo(index, close)` for them, where
// `close` tells the lanes.

template <class T, class Redo>
FIELDSWEEP_INLINE TileSum<T> sum_tile(const RoundedNode* nodes, unsigned count, const Vector3<T>& point,
                                      const Redo& redo) {
    TileSum<T> sum;
    Sight<T> start = sight(point, nodes[0].end);
    for (unsigned i = 1; i < count; ++i) {
        const RoundedNode node = nodes[i];
        const Sight<T> end = sight(point, node.end);
        const T twice_gap = twice_line_gap(start, end, node.length_squared);
        const auto away = twice_gap > 0.25F * node.length_squared + 4 * close_distance * close_distance;
        T weight = quick_quotient(start.inverse + end.inverse, twice_gap);
        if (!all(away)) [[unlikely]] {
            redo(i, !away);
            weight = select(away, weight, T(0));
        }
        sum.b += weight * cross(as<T>(node.moment), end.offset);
        sum.sensitivity += weight * node.moment_size;
        start = end;
    }
    return sum;
}

/// Adds `b`, the field of a source at a squared distance of `distance_squared`, unless that is close. Such sources
/// round independently, so the sensitivity is left as a sum of squares, for with_root_sensitivity().
template <class T, class Redo>
FIELDSWEEP_INLINE void add_unless_close(Vector3<T> b, T distance_squared, float radius_squared, unsigned index,
                                        const Redo& redo, TileSum<T>& sum) {
    if (const auto away = distance_squared > radius_squared; !all(away)) [[unlikely]] {
        redo(index, !away);
        b = select(away, b, Vector3<T>{});
        distance_squared = select(away, distance_squared, T(1));
    }
    sum.b += b;
    sum.sensitivity += quick_quotient(dot(b, b), distance_squared);
}

/// A dipole's |∇B| is about 4|B|/r.
template <class T>
FIELDSWEEP_INLINE TileSum<T> with_root_sensitivity(const TileSum<T>& sum) {
    return {sum.b, 4 * sqrt(sum.sensitivity)};
}

template <class T, class Redo>
FIELDSWEEP_INLINE TileSum<T> sum_tile(const RoundedLoop* loops, unsigned count, const Vector3<T>& point,
                                      const Redo& redo) {
    TileSum<T> sum;
    for (unsigned i = 0; i < count; ++i) {
        const RoundedLoop& loop = loops[i];
        const Vector3<T> own = to_shape(loop.frame, point - as<T>(loop.frame.origin));
        const T beside = sqrt(own.x * own.x + own.y * own.y) - loop.shape.radius;
        add_unless_close(to_world(loop.frame, field(loop.shape, {}, own).b), beside * beside + own.z * own.z,
                         close_distance * close_distance, i, redo, sum);
    }
    return with_root_sensitivity(sum);
}

template <class T, class Redo>
FIELDSWEEP_INLINE TileSum<T> sum_tile(const RoundedDipole* dipoles, unsigned count, const Vector3<T>& point,
                                      const Redo& redo) {
    TileSum<T> sum;
    for (unsigned i = 0; i < count; ++i) {
        const Vector3<T> offset = point - as<T>(dipoles[i].position);
        add_unless_close(dipole_pattern(dipoles[i].strength, offset), dot(offset, offset),
                         4 * close_distance * close_distance, i, redo, sum);
    }
    return with_root_sensitivity(sum);
}

/// Adds source `index` of a tile in double precision.
FIELDSWEEP_INLINE void add_exact(const PathNode* nodes, unsigned index, const Vec3& point, Field<double>& sum) {
    Sight<double> start = plain_sight(point, nodes[index - 1].end);
    add_filament(nodes[index - 1], nodes[index], {}, point, start, sum);
}

template <class Shape>
FIELDSWEEP_INLINE void add_exact(const Placed<Shape>* sources, unsigned index, const Vec3& point, Field<double>& sum) {
    add_source(sources[index], {}, point, sum);
}

[[nodiscard]] FIELDSWEEP_INLINE Vector3<float> in_tile(const SourceTile& tile, const Vec3& point) {
    return tile.inverse_unit * as<float>(point - tile.origin);
}

/// An estimate of a tile's rounding error, in its own units. The coordinates are off by an epsilon of their size, which
/// also covers the arithmetic. Very far away the terms underflow, and nothing is promised.
template <class T>
FIELDSWEEP_INLINE T rounding_error(const SourceTile& tile, const Vector3<T>& point, const TileSum<T>& sum) {
    const T distance = sqrt(dot(point, point));
    return select(distance < 1e4F, 1e-7F * sum.sensitivity * (distance + tile.radius), T(1));
}

/// Whether `b` has its accuracy, given the sum of its tiles' errors: a plain sum, since the tiles of a regular winding
/// round alike. False if either is NaN.
FIELDSWEEP_INLINE bool accurate_enough(const Vec3& b, double error) {
    return error * error <= 1e-10 * dot(b, b) && error < infinity;
}

}  // namespace fieldsweep::physics::magnetic

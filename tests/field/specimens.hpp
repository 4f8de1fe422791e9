#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "fieldsweep/field.hpp"
#include "kernels/physics/constants.hpp"
#include "tests/support/check.hpp"

namespace fieldsweep::test {

using physics::mu0;
using physics::pi;

inline constexpr Vec3 oblique{0.3, -0.5, 1.1};
inline const Execution one_thread{.device = Device::cpu, .threads = 1};

/// Corner i has the high x, y or z if bit 0, 1 or 2 of i is set.
inline Mesh box_mesh(const Vec3& size, const Vec3& centre = {}) {
    Mesh mesh{.triangles = {{0, 2, 3},
                            {0, 3, 1},
                            {4, 5, 7},
                            {4, 7, 6},
                            {0, 1, 5},
                            {0, 5, 4},
                            {2, 6, 7},
                            {2, 7, 3},
                            {0, 4, 6},
                            {0, 6, 2},
                            {1, 3, 7},
                            {1, 7, 5}}};
    for (int i = 0; i < 8; ++i) {
        mesh.vertices.push_back(
            centre + Vec3{size.x * ((i & 1) - 0.5), size.y * ((i >> 1 & 1) - 0.5), size.z * ((i >> 2) - 0.5)});
    }
    return mesh;
}

inline Harmonics random_harmonics(int degree, Harmonics::Kind kind = Harmonics::Kind::internal, double radius = 1) {
    std::mt19937_64 random(degree);
    std::normal_distribution<double> normal;
    Harmonics model{.radius = radius, .kind = kind};
    for (int n = 1; n <= degree; ++n) {
        for (int m = 0; m <= n; ++m) model.terms.push_back({n, m, normal(random) / n, normal(random) / n});
    }
    return model;
}

struct FieldSpecimen {
    std::string name;
    FieldSource source;
    Vec3 moment;  ///< A·m²
};

/// One source of each kind, within `s` of the origin. Whatever `s`, their fields are the same at points scaled by it.
inline std::vector<FieldSpecimen> field_specimens(double s = 1) {
    const Vec3 z{0, 0, 1};
    const auto magnet = [&](double volume) { return volume * s * s * s / mu0 * oblique; };
    const double amperes = 1e6 * s;
    const CurrentPath triangle{{{0, 0, 0}, {0.8 * s, 0, 0}, {0, 0.5 * s, 0}, {0, 0, 0}}, amperes};
    const Harmonics harmonics{{{1, 0, 1}, {2, 1, 0.3, -0.2}, {3, 3, 0.1, 0.4}}, 0.5 * s};
    return {
        {"loop", {CurrentLoop{0.7 * s, amperes}}, pi * 0.49 * s * s * amperes * z},
        {"path", {triangle}, 0.2 * s * s * amperes * z},
        {"coil", {Coil{0.3 * s, 0.6 * s, 0.8 * s, 10, amperes / 10}}, pi * 0.21 * s * s * amperes * z},
        {"coils", {CoilSet{{triangle}, {{{0.5 * s, amperes}, 0.2 * s}}}}, (0.2 + pi / 4) * s * s * amperes * z},
        {"cuboid", {CuboidMagnet{s * Vec3{1, 0.6, 0.3}, oblique}}, magnet(0.18)},
        {"cylinder", {CylinderMagnet{0.6 * s, 0.5 * s, oblique, 0.2 * s}}, magnet(pi * 0.16)},
        {"cylinder segment",
         {CylinderSegmentMagnet{0.2 * s, 0.6 * s, 0.5 * s, 70, 310, oblique}},
         magnet(pi * 0.16 * 2 / 3)},
        {"sphere", {SphereMagnet{0.6 * s, oblique}}, magnet(pi * 0.288)},
        {"mesh", {MeshMagnet{box_mesh(s * Vec3{0.5, 0.4, 0.3}, s * Vec3{0.2, 0.1, 0}), oblique}}, magnet(0.06)},
        {"dipole", {Dipole{magnet(1)}}, magnet(1)},
        {"harmonics", {harmonics}, 4 * pi / mu0 * 0.125 * s * s * s * z},
    };
}

inline std::vector<Vec3> points_in_cube(std::size_t count, double half_side) {
    std::mt19937_64 random(count);
    std::uniform_real_distribution<double> uniform(-half_side, half_side);
    std::vector<Vec3> points(count);
    for (Vec3& point : points) point = {uniform(random), uniform(random), uniform(random)};
    return points;
}

/// Evenly spread in direction, and in the logarithm of their distance.
inline std::vector<Vec3> points_between(std::size_t count, double nearest, double farthest) {
    std::vector<Vec3> points = points_in_cube(count, 1);
    for (std::size_t i = 0; i < count; ++i) {
        points[i] = nearest * std::pow(farthest / nearest, (i + 0.5) / count) / norm(points[i]) * points[i];
    }
    return points;
}

inline std::vector<Vec3> field_of(const FieldSource& source, const std::vector<Vec3>& points) {
    return flux_density({&source, 1}, points, one_thread);
}

inline Vec3 field_at(const FieldSource& source, const Vec3& point) { return field_of(source, {point}).front(); }

/// The largest, each relative to its own expected value. A NaN is infinitely wrong.
inline double worst_error(const std::vector<Vec3>& found, const std::vector<Vec3>& expected) {
    REQUIRE(found.size() == expected.size());
    double worst = 0;
    for (std::size_t i = 0; i < found.size(); ++i) {
        const double error = found[i] == expected[i] ? 0 : norm(found[i] - expected[i]) / norm(expected[i]);
        worst = std::isnan(error) ? HUGE_VAL : std::max(worst, error);
    }
    return worst;
}

/// A whole map, gathered from its batches.
struct GatheredMap {
    std::vector<Vec3> positions;
    std::vector<Vec3> b;
    std::vector<Vec3> local;
    std::vector<Vec3> h;
    std::vector<FieldGradient> gradient;
    std::vector<Vec3> a;
    std::vector<double> v;
    FieldSummary summary;

    void operator()(const FieldBatch& batch) {
        REQUIRE(batch.first == b.size());
        positions.insert(positions.end(), batch.positions.begin(), batch.positions.end());
        b.insert(b.end(), batch.flux_density.begin(), batch.flux_density.end());
        local.insert(local.end(), batch.local.begin(), batch.local.end());
        h.insert(h.end(), batch.h.begin(), batch.h.end());
        gradient.insert(gradient.end(), batch.gradient.begin(), batch.gradient.end());
        a.insert(a.end(), batch.a.begin(), batch.a.end());
        v.insert(v.end(), batch.potential.begin(), batch.potential.end());
    }
};

inline GatheredMap gather_map(const std::vector<FieldSource>& sources, const FieldPoints& points,
                              const Execution& execution = one_thread) {
    GatheredMap map;
    map.summary = map_field(sources, points, std::ref(map), execution);
    return map;
}

}  // namespace fieldsweep::test

#include "host/field/selftest.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <string>

#include "host/field/map.hpp"
#include "host/runtime/machine.hpp"
#include "kernels/physics/constants.hpp"

namespace fieldsweep::field {
namespace {

/// Sources about a metre across, and their Bz at one point.
struct Specimen {
    std::string name;
    std::vector<FieldSource> sources;
    double exact;
    Vec3 point;
    bool has_single = false;  ///< a kernel in single precision
};

std::vector<Specimen> specimens() {
    using physics::mu0;
    using physics::pi;
    const Vec3 j{0.3, -0.5, 1};
    const Mesh octahedron{{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}},
                          {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}, {1, 0, 5}, {2, 1, 5}, {3, 2, 5}, {0, 3, 5}}};
    const auto rod = [](double radius) { return 1 / std::hypot(1, 2 * radius); };  // of unit height, at its centre
    Harmonics series{.radius = 1, .kind = Harmonics::Kind::external};
    for (int n = 1; n <= 13; ++n) {
        for (int m = 0; m <= n; ++m) series.terms.push_back({n, m, 1.0 / n, 0.5 / n});
    }
    return {
        {"path", {{CurrentPath{{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {1, 0, 0}}, 1}}}, 2 * mu0 / pi, {}, true},
        {"loop", {{CurrentLoop{0.5, 1}}}, mu0, {}, true},
        {"coil", {{Coil{0.5, 1, 1, 1, 1}}}, mu0 * (std::asinh(2) - std::asinh(1))},
        {"cuboid", {{CuboidMagnet{{1, 1, 1}, j}}}, 2.0 / 3},
        {"cylinder", {{CylinderMagnet{0.5, 1, j}}}, rod(0.5)},
        {"cylinder segment",
         {{CylinderSegmentMagnet{0.5, 1, 1, 0, 100, j}}, {CylinderSegmentMagnet{0.5, 1, 1, 100, 360, j}}},
         rod(1) - rod(0.5)},
        {"sphere", {{SphereMagnet{0.5, j}}}, 2.0 / 24, {0, 0, 1}},
        {"mesh", {{MeshMagnet{octahedron, j}}}, 2.0 / 3},
        {"dipole", {{Dipole{j}}}, mu0 / (2 * pi), {0, 0, 1}, true},
        {"harmonics", {{series}}, -13, {0, 0, 1}},
    };
}

/// Most are near the sources. Every 64th is far enough for a multipole series.
std::vector<Vec3> probe_points(std::size_t count) {
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> uniform(-2, 2);
    std::vector<Vec3> points(count);
    for (std::size_t i = 0; i < count; ++i) {
        points[i] = (i % 64 == 0 ? 100.0 : 1.0) * Vec3{uniform(random), uniform(random), uniform(random)};
    }
    return points;
}

runtime::Check compare_with_cpu(const Specimen& specimen, const Execution& execution, double seconds) {
    const bool on_gpu = execution.device == Device::gpu;
    Execution reference = execution;
    reference.device = Device::cpu;
    if (!on_gpu) reference.instruction_set = InstructionSet::baseline;
    runtime::Check check{specimen.name + (on_gpu ? " against the CPU" : " against the plainest instructions"), 0, 1e-9};

    // More points first, since a card needs many to be busy, and then more copies of the sources.
    std::vector<FieldSource> sources = specimen.sources;
    for (std::size_t count = 509;;) {
        const std::vector<Vec3> points = probe_points(count);
        const runtime::Stopwatch stopwatch;
        const std::vector<Vec3> expected = flux_density(sources, points, reference);
        const double cpu_seconds = stopwatch.seconds();
        const std::vector<Vec3> found = flux_density(sources, points, execution);
        const double own_seconds = stopwatch.seconds() - cpu_seconds;
        for (std::size_t i = 0; i < count; ++i) {
            check.include(norm(found[i] - expected[i]) / norm(expected[i]));
        }
        if (!on_gpu) return check;
        check.speedup = cpu_seconds / own_seconds;
        if (std::max(cpu_seconds, own_seconds) >= seconds) return check;
        if (count < 100'000) {
            count *= 4;
        } else {
            const std::vector<FieldSource> copies = sources;
            sources.insert(sources.end(), copies.begin(), copies.end());
        }
    }
}

/// It fails too if double precision had to serve more than a tenth of the points, which would hide a broken kernel.
runtime::Check compare_with_double(const Specimen& specimen, const Execution& execution) {
    const std::vector<Vec3> points = probe_points(509);
    const std::vector<Vec3> expected = flux_density(specimen.sources, points, {.device = Device::cpu});
    runtime::Check check{specimen.name + " in single precision against double", 0, 1e-5};
    const auto compare = [&](const FieldBatch& batch) {
        for (std::size_t i = 0; i < batch.flux_density.size(); ++i) {
            const Vec3& b = expected[batch.first + i];
            check.include(norm(batch.flux_density[i] - b) / norm(b));
        }
    };
    const FieldSummary summary =
        map(specimen.sources, PointCursor(points), compare, execution, {.solver = {FieldPrecision::single}});
    if (10 * summary.points_in_single < 9 * points.size()) check.include(1);
    return check;
}

/// B, A and the three rows of the gradient.
std::array<std::vector<Vec3>, 5> quantities_of(std::span<const FieldSource> sources, const Execution& execution,
                                               const FieldSolver& solver) {
    std::array<std::vector<Vec3>, 5> values;
    const auto keep = [&](const FieldBatch& batch) {
        for (std::size_t i = 0; i < batch.a.size(); ++i) {
            values[0].push_back(batch.flux_density[i]);
            values[1].push_back(batch.a[i]);
            for (std::size_t row = 0; row < 3; ++row) values[2 + row].push_back(batch.gradient[i][row]);
        }
    };
    map_field(sources, {probe_points(509)}, keep, execution, solver, {.gradient = true, .a = true});
    return values;
}

/// The worst of the quantities' rms errors over their rms values, against direct sums by the plainest instructions.
runtime::Check compare_quantities(runtime::Check check, std::span<const FieldSource> sources,
                                  const Execution& execution, const FieldSolver& solver) {
    const auto found = quantities_of(sources, execution, solver);
    const auto expected = quantities_of(sources, {.device = Device::cpu, .instruction_set = InstructionSet::baseline},
                                        {.method = FieldMethod::direct});
    for (std::size_t quantity = 0; quantity < found.size(); ++quantity) {
        double error = 0;
        double size = 0;
        for (std::size_t i = 0; i < found[quantity].size(); ++i) {
            error = std::hypot(error, norm(found[quantity][i] - expected[quantity][i]));
            size = std::hypot(size, norm(expected[quantity][i]));
        }
        check.include(error / size);
    }
    return check;
}

runtime::Check compare_tree(const Execution& execution) {
    constexpr double tolerance = 1e-5;
    std::vector<FieldSource> dipoles;
    for (const Vec3& point : probe_points(300)) {
        dipoles.push_back({.shape = Dipole{{0.3, -0.5, 1}}, .placement = {0.01 * point + Vec3{8, 0, 0}}});
    }
    return compare_quantities({"the tree against direct sums", 0, tolerance}, dipoles, execution,
                              {.method = FieldMethod::tree, .tolerance = tolerance});
}

}  // namespace

std::vector<runtime::Check> selftest(const Execution& execution, double seconds) {
    std::vector<runtime::Check> checks;
    for (const Specimen& specimen : specimens()) {
        const double bz = flux_density(specimen.sources, {&specimen.point, 1}, execution).front().z;
        checks.push_back({specimen.name + " against its closed form", std::abs(bz / specimen.exact - 1), 1e-12});
        checks.push_back(compare_with_cpu(specimen, execution, seconds));
        if (specimen.has_single) checks.push_back(compare_with_double(specimen, execution));
        checks.push_back(compare_quantities({specimen.name + ": A and the gradient against the CPU", 0, 1e-9},
                                            specimen.sources, execution, {.method = FieldMethod::direct}));
    }
    checks.push_back(compare_tree(execution));
    return checks;
}

}  // namespace fieldsweep::field

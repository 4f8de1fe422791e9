// H, the gradient and the potentials, against B and against the laws that tie them to it.

#include "tests/field/quantities.hpp"

#include <thread>

#include "host/geometry/rigid_motion.hpp"
#include "tests/support/files.hpp"
#include "tests/support/instruction_sets.hpp"

namespace fieldsweep::test {
namespace {

constexpr std::array<Vec3, 3> unit_axes{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};

std::vector<FieldSpecimen> specimens_with_variants() {
    std::vector<FieldSpecimen> all = field_specimens();
    all.push_back({"external harmonics", {random_harmonics(4, Harmonics::Kind::external)}});
    all.push_back({"open path", {CurrentPath{{{0, 0, 0}, {0.5, 0.1, 0}, {0.2, 0.6, 0.3}}, 1e6}}});
    all.push_back({"solid cylinder", {CylinderMagnet{0.6, 0.5, oblique}}});
    all.push_back({"wedge", {CylinderSegmentMagnet{0, 0.6, 0.5, -20, 80, oblique}}});
    all.push_back({"half cylinder", {CylinderSegmentMagnet{0, 0.6, 0.5, 10, 190, oblique}}});
    all.push_back({"solid coil", {Coil{0, 0.6, 0.5, 10, 1e5}}});
    return all;
}

/// The worst mismatch of the gradient, of ∇ × A and of −∇V with differences of fourth order over `step`.
double worst_derivative(const FieldSource& source, const Vec3& centre, double step, bool is_closed) {
    std::vector<Vec3> points{centre};
    for (const Vec3& axis : unit_axes) {
        for (const double k : {-2, -1, 1, 2}) points.push_back(centre + k * step * axis);
    }
    const GatheredMap map = map_all({source}, {points});
    const auto along = [&](const auto& values, std::size_t axis) {
        const auto* v = &values[1 + 4 * axis];
        return (8.0 * (v[2] - v[1]) - (v[3] - v[0])) / (12 * step);
    };
    const Vec3 x = along(map.b, 0), y = along(map.b, 1), z = along(map.b, 2);
    double worst = distance_between({Vec3{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}, map.gradient[0]) /
                   (size_of(map.gradient[0]) + (is_closed ? 1e-3 : 0) * norm(map.b[0]) / norm(centre));
    Vec3 curl;
    for (std::size_t axis = 0; axis < 3; ++axis) curl += cross(unit_axes[axis], along(map.a, axis));
    worst = std::max(worst, norm(curl - map.b[0]) / norm(map.b[0]));
    if (map.v.empty()) return worst;
    const Vec3 slope{along(map.v, 0), along(map.v, 1), along(map.v, 2)};
    return std::max(worst, norm(slope + mu0 * map.h[0]) / norm(slope));
}

}  // namespace

TEST_CASE("the gradient is that of B, ∇ × A = B and −∇V = μ0 H: inside, on the axis and far away") {
    for (FieldSpecimen& specimen : specimens_with_variants()) {
        CAPTURE(specimen.name);
        const bool is_uniform_inside = specimen.name == "sphere";
        for (const Vec3& point : {Vec3{0, 0, 0.9}, Vec3{1e-9, 0, -0.7}, Vec3{0.004, 0.003, 0.55}}) {
            CHECK(worst_derivative(specimen.source, point, 1e-4, is_uniform_inside) < 1e-7);
        }
        specimen.source.placement = {{0.05, -0.02, 0.03}, {20, -35, 50}};
        double near = 0;
        double far = 0;
        for (const Vec3& point : points_in_cube(24, 0.6))
            near = std::max(near, worst_derivative(specimen.source, point, 1e-5, is_uniform_inside));
        for (const Vec3& point : points_between(12, 2, 3000))
            far = std::max(far, worst_derivative(specimen.source, point, 1e-3 * norm(point), false));
        CHECK(near < 1e-6);
        CHECK(far < 1e-7);
    }
}

TEST_CASE("in a winding ∇ × B = μ0 j") {
    const FieldGradient g = map_all({{Coil{0.3, 0.6, 0.8, 10, 2}}}, {std::vector<Vec3>{{0.4, 0, 0.1}}}).gradient[0];
    CHECK(g[0].z - g[2].x == within(mu0 * 20 / (0.3 * 0.8), 1e-12));
    CHECK(std::abs(g[0].x + g[1].y + g[2].z) < 1e-14 * size_of(g));
}

TEST_CASE("the potentials have the gauge of a dipole far from every closed source") {
    const Vec3 point{3e5, -4e5, 2e5};
    for (const FieldSpecimen& specimen : field_specimens()) {
        CAPTURE(specimen.name);
        const GatheredMap map = map_all({specimen.source}, {std::vector{point}});
        const Vec3 w = mu0 / (4 * pi * std::pow(norm(point), 3)) * point;
        CHECK(worst_error(map.a, {cross(specimen.moment, w)}) < 1e-5);
        if (!map.v.empty()) CHECK(map.v[0] == within(dot(specimen.moment, w), 1e-5));
    }
    const Harmonics constant{{{0, 0, 2}}, 3, {}, Harmonics::Kind::external};
    CHECK(map_all({{constant}}, {std::vector{point}}).v[0] == 6);
}

TEST_CASE("every instruction set gives the same quantities" * doctest::test_suite("simd")) {
    const std::vector<FieldSource> sources = crowd_of_specimens(1, true);
    const FieldPoints points{points_between(20, 0.1, 10)};
    const GatheredMap expected = map_all(sources, points, {.threads = 1, .instruction_set = InstructionSet::baseline});
    for (const InstructionSet set : usable_instruction_sets()) {
        CHECK(MapErrors(map_all(sources, points, {.threads = 1, .instruction_set = set}), expected).largest < 1e-10);
    }
}

TEST_CASE("copies give what as many sources do, and the placement of the source acts on them all") {
    const Placement whole{{0.3, 0.2, -0.1}, {40, 10, -70}};
    const geometry::RigidMotion motion(whole);
    const std::vector<Vec3> points = points_between(20, 0.3, 300);
    std::vector<Vec3> moved;
    moved.reserve(points.size());
    for (const Vec3& point : points) moved.push_back(motion.to_world(point));
    for (FieldSpecimen& specimen : field_specimens()) {
        CAPTURE(specimen.name);
        const std::vector<SourceCopy> copies = random_copies(points_in_cube(3, 1));
        GatheredMap sum = map_all({}, {points});
        for (const auto& [placement, scale] : copies) {
            const GatheredMap one = map_all({{specimen.source.shape, placement}}, {points});
            for (std::size_t i = 0; i < points.size(); ++i) {
                sum.h[i] += scale * motion.turn(one.h[i]);
                sum.a[i] += scale * motion.turn(one.a[i]);
                sum.gradient[i][0] += scale * one.gradient[i][0];
            }
        }
        specimen.source.copies = copies;
        const GatheredMap unmoved = map_all({specimen.source}, {points});
        specimen.source.placement = whole;
        const GatheredMap all = map_all({specimen.source}, {moved});
        CHECK(worst_error(all.h, sum.h) < 1e-9);
        CHECK(worst_error(all.a, sum.a) < 1e-9);
        for (std::size_t i = 0; i < points.size(); ++i) {
            CHECK(norm(unmoved.gradient[i][0] - sum.gradient[i][0]) < 1e-9 * size_of(unmoved.gradient[i]));
        }
    }
}

TEST_CASE("the rings of a grid give the quantities that its points do one by one") {
    const std::vector<FieldSource> sources{{random_harmonics(12)}, {CuboidMagnet{{1, 1, 1}, oblique}}};
    const GatheredMap grid =
        map_all(sources, {PointGrid{{{{1.5}, {0, 40, 140, 180}, {0, 90, 180, 270}}}}, Coordinates::spherical});
    CHECK(MapErrors(grid, map_all(sources, {grid.positions})).largest < 1e-12);
}

TEST_CASE("prepared sources give the bits of a map, on several threads at once") {
    const std::vector<FieldSource> sources = crowd_of_specimens(2, false);
    const std::vector<Vec3> points = points_between(50, 0.1, 10);
    const GatheredMap expected = map_all(sources, {points});
    const PreparedSources prepared(sources);
    std::array<std::vector<Vec3>, 2> b{points, points};
    std::array<std::vector<Vec3>, 2> a{points, points};
    const auto evaluate = [&](std::size_t i) {
        prepared.evaluate(points, {.flux_density = b[i]}, one_thread);
        prepared.evaluate(points, {.a = a[i]}, one_thread);
    };
    std::thread other(evaluate, 1);
    evaluate(0);
    other.join();
    CHECK((b[0] == expected.b && b[1] == expected.b && a[0] == expected.a && a[1] == expected.a));
    CHECK(
        contains(refusal([&] { prepared.evaluate(std::span(points).first(2), {.a = a[0]}); }), "one element for each"));
}

TEST_CASE("a quantity that the sources or the points lack is refused") {
    const auto complaint = [](const FieldSource& source, const FieldQuantities& quantities,
                              const FieldSolver& solver = {}) {
        return refusal([&] { map_field({&source, 1}, {std::vector<Vec3>(1)}, {}, one_thread, solver, quantities); });
    };
    const FieldSource loop{CurrentLoop{1, 1}};
    CHECK(contains(complaint(loop, {.potential = true}), "current, which has no scalar potential"));
    CHECK(contains(complaint(loop, {.angles = true}), "geodetic"));
    CHECK(contains(complaint({Harmonics{{{0, 0, 1}}, 1}}, {.a = true}), "degree 0"));
    CHECK(contains(complaint(loop, {}, {.tolerance = 0.1}), "tolerance"));
    CHECK(contains(complaint(loop, {}, {FieldPrecision::single, FieldMethod::tree}), "double precision only"));
}

}  // namespace fieldsweep::test

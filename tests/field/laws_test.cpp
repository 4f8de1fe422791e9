// What holds for every source, whatever its formula.

#include <array>

#include "host/field/selftest.hpp"
#include "host/geometry/gauss_rule.hpp"
#include "host/geometry/rigid_motion.hpp"
#include "tests/field/specimens.hpp"
#include "tests/support/instruction_sets.hpp"

namespace fieldsweep::test {
namespace {

/// ∮ B·dl around a circle in the plane y = 0, anticlockwise about +y.
double circulation(const FieldSource& source, const Vec3& centre, double radius) {
    constexpr int steps = 400;
    std::vector<Vec3> points(steps);
    for (int i = 0; i < steps; ++i) {
        points[i] = centre + radius * Vec3{std::sin(2 * pi * i / steps), 0, std::cos(2 * pi * i / steps)};
    }
    const std::vector<Vec3> b = field_of(source, points);
    double sum = 0;
    for (int i = 0; i < steps; ++i) sum += dot(b[i], cross({0, 1, 0}, points[i] - centre));
    return sum * 2 * pi / steps;
}

}  // namespace

TEST_CASE("every source agrees with a closed form, on each instruction set" * doctest::test_suite("simd")) {
    for (const InstructionSet set : usable_instruction_sets()) {
        for (const runtime::Check& check :
             field::selftest({.device = Device::cpu, .threads = 1, .instruction_set = set})) {
            CAPTURE(check.name);
            CHECK(check.error <= check.limit);
        }
    }
}

TEST_CASE("a lone point has the field that it has among others, beside a filament and on it too" *
          doctest::test_suite("simd")) {
    // The second path starts in the middle of a register, and the nodes fill more than one run.
    std::vector<FieldSource> paths;
    for (const int sides : {13, 401}) {
        CurrentPath polygon{.current = 1.0 * sides};
        for (int i = 0; i <= sides; ++i)
            polygon.points.push_back({std::cos(2 * pi * i / sides), std::sin(2 * pi * i / sides), 0.001 * sides});
        paths.push_back({polygon});
    }
    const std::vector<Vec3>& corners = std::get<CurrentPath>(paths[1].shape).points;
    std::vector<Vec3> points = points_in_cube(10, 2);
    points.insert(points.end(), {corners[0], corners[77], 0.5 * (corners[300] + corners[301]) + Vec3{0, 0, 1e-6}});
    for (const InstructionSet set : usable_instruction_sets()) {
        const Execution execution{.device = Device::cpu, .threads = 1, .instruction_set = set};
        const std::vector<Vec3> expected = flux_density(paths, points, execution);
        for (std::size_t i = 0; i < points.size(); ++i) {
            const Vec3 alone = flux_density(paths, std::span(points).subspan(i, 1), execution).front();
            CHECK(norm(alone - expected[i]) < 1e-13 * norm(expected[i]));
        }
    }
}

TEST_CASE("div B = 0 inside and outside every source") {
    constexpr double step = 1e-6;
    for (const FieldSpecimen& specimen : field_specimens()) {
        CAPTURE(specimen.name);
        std::vector<Vec3> points;
        for (const Vec3& centre : points_in_cube(100, 0.7)) {
            for (const Vec3& axis : {Vec3{step, 0, 0}, Vec3{0, step, 0}, Vec3{0, 0, step}}) {
                points.insert(points.end(), {centre + axis, centre - axis});
            }
        }
        const std::vector<Vec3> b = field_of(specimen.source, points);
        double worst = 0;
        for (std::size_t i = 0; i < b.size(); i += 6) {
            const Vec3 x = b[i] - b[i + 1], y = b[i + 2] - b[i + 3], z = b[i + 4] - b[i + 5];
            worst = std::max(worst, std::abs(x.x + y.y + z.z) / (norm(x) + norm(y) + norm(z) + step * norm(b[i])));
        }
        CHECK(worst < 1e-7);
    }
}

TEST_CASE("B around a closed curve is μ0 times the current through it") {
    CHECK(circulation({CurrentLoop{1, 3}}, {1.1, 0, 0.1}, 0.4) == within(3 * mu0, 1e-13));
    CHECK(circulation({Coil{1, 1.2, 0.3, 50, 2}}, {1.1, 0, 0}, 0.4) == within(100 * mu0, 1e-12));
    CHECK(circulation({CurrentPath{{{1, -1, 0}, {1, 1, 0}, {-2, 0, 1}, {1, -1, 0}}, 5}}, {1, 0, 0.1}, 0.4) ==
          within(5 * mu0, 1e-13));
    // Within a winding the curve holds the share of the current that its area does.
    CHECK(circulation({Coil{1, 2, 1, 1, 1}}, {1.4, 0, 0.1}, 0.3) == within(pi * 0.09 * mu0, 1e-12));
    CHECK(std::abs(circulation({CylinderSegmentMagnet{0.9, 1.1, 0.2, -10, 10, oblique}}, {1, 0, 0}, 0.5)) < 1e-14);
}

TEST_CASE("far away every source is its dipole") {
    const std::vector<Vec3> points = points_between(20, 1e7, 1e8);
    for (const FieldSpecimen& specimen : field_specimens()) {
        CAPTURE(specimen.name);
        CHECK(worst_error(field_of(specimen.source, points), field_of({Dipole{specimen.moment}}, points)) < 1e-6);
    }
}

TEST_CASE("a source that is turned and moved carries its field with it") {
    const Placement placement{{0.4, -2, 1}, {50, -110, 25}};
    const geometry::RigidMotion motion(placement);
    const std::vector<Vec3> points = points_between(100, 0.1, 100);
    std::vector<Vec3> moved = points;
    for (Vec3& point : moved) point = motion.to_world(point);
    for (const FieldSpecimen& specimen : field_specimens()) {
        CAPTURE(specimen.name);
        std::vector<Vec3> expected = field_of(specimen.source, points);
        for (Vec3& b : expected) b = motion.turn(b);
        CHECK(worst_error(field_of({specimen.source.shape, placement}, moved), expected) < 1e-10);
    }
}

TEST_CASE("the field is the same from nanometres to the size of a planet") {
    const std::vector<Vec3> points = points_between(100, 0.1, 100);
    const std::vector<FieldSpecimen> originals = field_specimens();
    for (const double scale : {1e-9, 1e7}) {
        std::vector<Vec3> scaled = points;
        for (Vec3& point : scaled) point = scale * point;
        const std::vector<FieldSpecimen> specimens = field_specimens(scale);
        for (std::size_t i = 0; i < specimens.size(); ++i) {
            CAPTURE(specimens[i].name);
            CHECK(worst_error(field_of(specimens[i].source, scaled), field_of(originals[i].source, points)) < 1e-10);
        }
    }
}

TEST_CASE("a loop follows the textbook's elliptic integrals, from beside its wire to far away") {
    for (double distance = 1e-4; distance < 30; distance *= 1.3) {
        const Vec3 point{1 + 0.6 * distance, 0, 0.8 * distance};
        const long double rho = point.x;
        const long double z = point.z;
        const long double far = (1 + rho) * (1 + rho) + z * z;
        const long double near = (1 - rho) * (1 - rho) + z * z;
        const long double first = std::comp_ellint_1l(std::sqrt(4 * rho / far));
        const long double second = std::comp_ellint_2l(std::sqrt(4 * rho / far));
        const long double scale = mu0 / (2 * pi * std::sqrt(far));
        const Vec3 b = field_at({CurrentLoop{1, 1}}, point);
        CAPTURE(distance);
        CHECK(b.x == within(scale * z / rho * ((1 + rho * rho + z * z) / near * second - first), 1e-13));
        CHECK(b.z == within(scale * ((1 - rho * rho - z * z) / near * second + first), 1e-13));
    }
}

TEST_CASE("a coil is the sum of loops over its section, at any distance") {
    std::vector<FieldSource> loops;
    for (const auto& [radial, radial_weight] : geometry::gauss_rule(16)) {
        for (const auto& [axial, axial_weight] : geometry::gauss_rule(16)) {
            loops.push_back({CurrentLoop{1 + 0.3 * radial, radial_weight * axial_weight}, {{0, 0, 0.4 * axial - 0.2}}});
        }
    }
    std::vector<Vec3> points = points_between(200, 1.7, 1e6);
    points.insert(points.end(), {{0, 0, 0}, {0, 0, 0.2}, {0.5, 0.1, -0.2}, {1e-9, 0, 0.3}});
    const FieldSource coil{Coil{1, 1.3, 0.4, 1, 1}};
    const std::vector<Vec3> expected = flux_density(loops, points, one_thread);
    CHECK(worst_error(field_of(coil, points), expected) < 2e-11);
    CHECK(field_of(coil, points).back().x == within(expected.back().x, 1e-12));
}

TEST_CASE("beside a long, thin solenoid the weak field keeps its digits") {
    std::vector<FieldSource> loops;
    for (const auto& [radial, radial_weight] : geometry::gauss_rule(3)) {
        for (const auto& [axial, axial_weight] : geometry::gauss_rule(60)) {
            loops.push_back({CurrentLoop{0.01 + 1e-4 * radial, radial_weight * axial_weight}, {{0, 0, axial - 0.5}}});
        }
    }
    const std::vector<Vec3> points{{0.3, 0, 0}, {0.5, 0.5, 0.4}, {0, 0, 1.4}, {1.4, 0, 0.1}, {1.6, 0, 0}};
    CHECK(worst_error(field_of({Coil{0.01, 0.0101, 1, 1, 1}}, points), flux_density(loops, points, one_thread)) <
          1e-10);
}

TEST_CASE("the number of threads changes no digit") {
    std::vector<FieldSource> sources;
    for (const FieldSpecimen& specimen : field_specimens()) sources.push_back(specimen.source);
    const std::vector<Vec3> points = points_between(1500, 0.1, 100);
    CHECK(flux_density(sources, points, {.device = Device::cpu, .threads = 3}) ==
          flux_density(sources, points, one_thread));
}

}  // namespace fieldsweep::test

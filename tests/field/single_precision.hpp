#pragma once

// Maps that are hard in single precision, for the tests of both devices.

#include <random>

#include "host/field/map.hpp"
#include "tests/field/specimens.hpp"

namespace fieldsweep::test {

struct SinglePrecisionCase {
    std::string name;
    std::vector<FieldSource> sources;
    std::vector<Vec3> points;
    double least_share;  ///< of the points, that single precision must serve itself
};

/// Each has about `size` sources and `count` points.
inline std::vector<SinglePrecisionCase> single_precision_cases(int size, int count) {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> uniform(-1, 1);
    const auto in_cube = [&] { return Vec3{uniform(random), uniform(random), uniform(random)}; };
    std::vector<SinglePrecisionCase> cases;
    for (const Vec3& shift : {Vec3{}, Vec3{6e6, -2e6, 1e3}}) {
        CurrentPath solenoid{{}, 3};
        CurrentPath toroid{{}, -2e5};
        std::vector<FieldSource> loops;
        std::vector<FieldSource> dipoles;
        for (int i = 0; i <= size; ++i) {
            const double along = 1.0 * i / size;
            const double turn = 2 * physics::pi * i / 20;
            const double radius = 0.7 + 0.2 * std::cos(turn);
            solenoid.points.push_back(shift + Vec3{0.5 * std::cos(turn), 0.5 * std::sin(turn), 2 * along - 1});
            toroid.points.push_back(shift + Vec3{radius * std::cos(2 * physics::pi * along),
                                                 radius * std::sin(2 * physics::pi * along), 0.2 * std::sin(turn)});
            loops.push_back({CurrentLoop{0.2 + 0.1 * uniform(random), 1}, {shift + in_cube(), 40 * in_cube()}});
            dipoles.push_back({Dipole{in_cube()}, {shift + in_cube(), 90 * in_cube()}});
        }
        std::vector<Vec3> around;
        std::vector<Vec3> beside_wire{solenoid.points[1]};
        std::vector<Vec3> far;
        for (int i = 0; i < count; ++i) {
            const std::size_t at = random() % size;
            const Vec3 on_wire =
                solenoid.points[at] + std::abs(uniform(random)) * (solenoid.points[at + 1] - solenoid.points[at]);
            around.push_back(shift + in_cube());
            beside_wire.push_back(on_wire + std::pow(10, -4 + 3 * uniform(random)) * in_cube());
            far.push_back(shift + std::pow(10, 3 + 3 * uniform(random) + (i % 9 == 0 ? 12 : 0)) * in_cube());
        }
        cases.push_back({"a solenoid", {{solenoid}}, around, 0.2});
        cases.push_back({"beside its wire", {{solenoid}}, beside_wire, 0.8});
        cases.push_back({"far from it", {{solenoid}}, far, 0});
        cases.push_back({"a toroid, whose field outside nearly cancels", {{toroid}}, around, 0.02});
        cases.push_back({"loops", loops, around, 0.5});
        cases.push_back({"far from them", loops, far, 0});
        dipoles.push_back({CuboidMagnet{{1, 1, 1}, {0, 0, 1e-6}}, {shift}});
        cases.push_back({"dipoles, with a magnet", dipoles, around, 0.5});
    }
    return cases;
}

inline void check_single_precision(const SinglePrecisionCase& each, Device device) {
    CAPTURE(each.name);
    GatheredMap map;
    const FieldSummary summary = field::map(each.sources, field::PointCursor(each.points), std::ref(map),
                                            {.device = device, .threads = 1}, {.solver = {FieldPrecision::single}});
    const GatheredMap exact = gather_map(each.sources, {each.points});
    const double worst = worst_error(map.b, exact.b);
    CHECK(worst < 1e-5);
    CHECK(summary.singular_points == exact.summary.singular_points);
    CHECK(summary.points_in_single >= each.least_share * each.points.size());
}

}  // namespace fieldsweep::test

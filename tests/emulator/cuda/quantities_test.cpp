#include "tests/field/quantities.hpp"

#include "fieldsweep/field_lines.hpp"
#include "fieldsweep/force.hpp"
#include "host/field/map.hpp"
#include "tests/emulator/emulator.hpp"

namespace fieldsweep::test {
namespace {

const Execution on_card{.device = Device::gpu, .threads = 1};

/// Some are among the sources, and most are far enough for expansions.
std::vector<Vec3> near_and_far_points() {
    std::vector<Vec3> points = points_in_cube(150, 0.3);
    for (std::size_t i = 10; i < points.size(); ++i) points[i].x += 3;
    return points;
}

}  // namespace

TEST_CASE("the kernels of each quantity agree with the CPU") {
    const FieldPoints points{points_between(20, 0.2, 1000)};
    const emulator::Pretend pretend({.multiprocessors = 1});
    for (const FieldSpecimen& specimen : field_specimens()) {
        CAPTURE(specimen.name);
        const GatheredMap found = map_all({specimen.source}, points, on_card);
        const GatheredMap expected = map_all({specimen.source}, points);
        CHECK(MapErrors(found, expected).largest < 1e-11);
        CHECK(worst_error(found.a, expected.a) < 1e-10);
        CHECK(distance_between(found.gradient.back(), expected.gradient.back()) <
              1e-10 * size_of(expected.gradient.back()));
    }
}

TEST_CASE("the tree on a card keeps its tolerance") {
    const emulator::Pretend pretend({.multiprocessors = 1});
    const std::vector<FieldSource> all = crowd_of_specimens(12, true);
    const std::vector<FieldSource> sources{all[0], all[1], all[4], all[9]};
    const GatheredMap found =
        map_all(sources, {near_and_far_points()}, on_card, {.method = FieldMethod::tree, .tolerance = 1e-5});
    CHECK(MapErrors(found, map_all(sources, {near_and_far_points()})).rms < 1e-5);
    CHECK((found.summary.device == "gpu:0" && found.summary.sampled_error > 1e-14));
}

TEST_CASE("whichever CUDA call of the tree fails, auto gives the right map and leaks nothing") {
    const std::vector<FieldSource> sources{{.shape = Dipole{oblique}, .copies = random_copies(points_in_cube(200, 1))}};
    const std::vector<Vec3> points = near_and_far_points();
    const auto mapped = [&] {
        GatheredMap map;
        map.summary = field::map(sources, field::PointCursor(points), std::ref(map), {.threads = 1},
                                 {.solver = {.method = FieldMethod::tree, .tolerance = 1e-3}, .costs = {0, 0}});
        return map;
    };
    const GatheredMap expected = gather_map(sources, {points});
    const emulator::Pretend sound({.multiprocessors = 1});
    REQUIRE(mapped().summary.device == "gpu:0");
    for (long call = emulator::calls(); call > 0; call -= 3) {
        const emulator::Pretend pretend({.failing_call = call, .stays_failed = call % 2 == 0, .multiprocessors = 1});
        CHECK(MapErrors(mapped(), expected).rms < 1e-3);
        CHECK(emulator::leaks() == 0);
    }
}

TEST_CASE("force, inductance and lines run on a card") {
    const emulator::Pretend pretend({.multiprocessors = 1});
    const std::vector sources{
        FieldSource{CuboidMagnet{{1, 1, 1}, oblique}},
        FieldSource{.shape = CurrentLoop{0.5, 3}, .placement = {{0.2, 0, 2}}, .name = "loop", .wire_radius = 0.01}};
    const ForceResult pull = force(sources, {"loop"}, on_card);
    CHECK(worst_error({pull.wrenches[0].force}, {force(sources, {"loop"}, one_thread).wrenches[0].force}) < 1e-11);
    const InductanceResult linked = inductance(sources, {}, on_card);
    const Linkages expected = inductance(sources, {}, one_thread).poses[0];
    CHECK(linked.poses[0].flux[0] == within(expected.flux[0], 1e-11));
    CHECK(linked.poses[0].inductance[0] == within(expected.inductance[0], 1e-11));
    const auto traced = [&](const Execution& execution) {
        return trace_lines(sources, std::vector<Vec3>{{2, 0, 0}}, ArcLengths{{0.2}}, execution, {.tolerance = 1e-6});
    };
    const FieldLines line = traced(on_card);
    CHECK(worst_error({line.lines[0].at(0).position}, {traced(one_thread).lines[0].at(0).position}) < 1e-9);
    CHECK((pull.summary.device == "gpu:0" && linked.summary.device == "gpu:0" && line.summary.device == "gpu:0"));
}

}  // namespace fieldsweep::test

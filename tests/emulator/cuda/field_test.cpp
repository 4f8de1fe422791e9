#include "host/field/map.hpp"
#include "tests/emulator/emulator.hpp"
#include "tests/field/single_precision.hpp"
#include "tests/field/specimens.hpp"

namespace fieldsweep::test {
namespace {

/// Makes `auto` take a GPU for the smallest work.
constexpr field::CostModel free_gpu{.gpu_start_seconds = 0, .gpu_point_seconds = 0};

const std::vector<FieldSource> mixed_sources{
    {CurrentPath{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, 1e6}}, {CuboidMagnet{{1, 1, 1}, oblique}}, {random_harmonics(2)}};

GatheredMap map_automatically(const std::vector<Vec3>& points) {
    GatheredMap map;
    map.summary =
        field::map(mixed_sources, field::PointCursor(points), std::ref(map), {.threads = 1}, {.costs = free_gpu});
    return map;
}

}  // namespace

TEST_CASE("each field kernel agrees with the CPU, on a number of points that fills no block") {
    std::vector<Vec3> points = points_between(129, 0.2, 1000);
    points.insert(points.end(), {{0, 0, 0}, {0.7, 0, 0}, {0.5, 0.3, 0}});  // singular for some
    for (const FieldSpecimen& specimen : field_specimens()) {
        CAPTURE(specimen.name);
        const GatheredMap on_gpu = gather_map({specimen.source}, {points}, {.device = Device::gpu});
        const GatheredMap on_cpu = gather_map({specimen.source}, {points});
        CHECK(worst_error(on_gpu.b, on_cpu.b) < 2e-11);
        CHECK(on_gpu.summary.singular_points == on_cpu.summary.singular_points);
        CHECK(on_gpu.summary.device == "gpu:0");
    }
}

TEST_CASE("sources that fill several tiles of shared memory are each counted once") {
    const std::vector<Vec3> places = points_in_cube(331, 1);
    std::vector<FieldSource> sources{{CurrentPath{places, 1}}};
    for (std::size_t i = 0; i < 150; ++i) sources.push_back({Dipole{oblique}, {places[i]}});
    const std::vector<Vec3> points = points_in_cube(37, 1);
    CHECK(worst_error(flux_density(sources, points, {.device = Device::gpu}),
                      flux_density(sources, points, one_thread)) < 1e-12);
}

TEST_CASE("several cards share the points of a map, unless one is named") {
    const std::vector<Vec3> points = points_in_cube(50, 2);
    const emulator::Pretend pretend({.cards = 3, .multiprocessors = 1});
    const std::vector<Vec3> expected = flux_density(mixed_sources, points, one_thread);
    CHECK(worst_error(flux_density(mixed_sources, points, {.device = Device::gpu, .gpu = 1}), expected) < 1e-12);
    CHECK(emulator::launches(0) + emulator::launches(2) == 0);
    CHECK(worst_error(map_automatically(points).b, expected) < 1e-12);
    CHECK(emulator::launches(0) * emulator::launches(2) > 0);
    CHECK_THROWS_AS(static_cast<void>(flux_density(mixed_sources, points, {.device = Device::gpu, .gpu = 3})),
                    DeviceError);
}

TEST_CASE("whichever CUDA call fails, auto gives the right map and leaks nothing") {
    const std::vector<Vec3> points = points_in_cube(5, 2);
    const std::vector<Vec3> expected = flux_density(mixed_sources, points, one_thread);
    const emulator::Pretend sound({.multiprocessors = 1});
    REQUIRE(map_automatically(points).summary.device == "gpu:0");
    for (long call = emulator::calls(); call > 0; --call) {
        const emulator::Pretend pretend({.failing_call = call, .stays_failed = call % 2 == 0, .multiprocessors = 1});
        const GatheredMap map = map_automatically(points);
        CHECK(worst_error(map.b, expected) < 1e-12);
        CHECK(map.summary.device != "gpu:0");
        CHECK(emulator::leaks() == 0);
    }
}

TEST_CASE("with too little memory on the card auto finishes on the CPU, and gpu fails with the cause") {
    const std::vector<Vec3> points = points_in_cube(100, 2);
    const emulator::Pretend pretend({.memory = 2000});
    CHECK(map_automatically(points).summary.device_reason.ends_with("out of memory"));
    CHECK_THROWS_AS(static_cast<void>(flux_density(mixed_sources, points, {.device = Device::gpu})), DeviceError);
}

TEST_CASE("single precision on the card keeps five digits, beside wires and far from the origin") {
    for (const SinglePrecisionCase& each : single_precision_cases(300, 100)) check_single_precision(each, Device::gpu);
}

TEST_CASE("few points still fill the card, and the parts of the sources add up") {
    const emulator::Pretend pretend({.multiprocessors = 5});
    const std::vector<FieldSource> wire{{CurrentPath{points_in_cube(500, 1), 1}}};
    const std::vector<Vec3> points = points_in_cube(3, 2);
    CHECK(worst_error(flux_density(wire, points, {.device = Device::gpu}), flux_density(wire, points, one_thread)) <
          1e-12);
    CHECK(emulator::counts().kernels.front().most_blocks >= 4 * 5);
}

TEST_CASE("one large mesh or series is shared among blocks, and still gives zero as a whole where it is unbounded") {
    Mesh bipyramid{{{0, 0, 1}, {0, 0, -1}}, {}};
    for (unsigned i = 0, sides = 50; i < sides; ++i) {
        bipyramid.vertices.push_back({std::cos(2 * physics::pi * i / sides), std::sin(2 * physics::pi * i / sides), 0});
        bipyramid.triangles.push_back({0, 2 + i, 2 + (i + 1) % sides});
        bipyramid.triangles.push_back({1, 2 + (i + 1) % sides, 2 + i});
    }
    const std::vector<Vec3> points{{1, 0, 0}, {0, 0, 0}, {0.9, 0.8, 0.7}, {300, 0, 400}};
    for (const FieldSource& source :
         {FieldSource{MeshMagnet{bipyramid, oblique}}, FieldSource{random_harmonics(130)}}) {
        const emulator::Pretend pretend({});
        const GatheredMap on_gpu = gather_map({source}, {points}, {.device = Device::gpu});
        const GatheredMap on_cpu = gather_map({source}, {points});
        CHECK(worst_error(on_gpu.b, on_cpu.b) < 1e-11);
        CHECK(on_gpu.summary.singular_points == 1);
        CHECK(emulator::counts().kernels.front().most_blocks == 2);
    }
}

TEST_CASE("a kernel that gives wrong numbers is noticed on the CPU") {
    const std::vector<Vec3> points = points_in_cube(40, 2);
    const emulator::Pretend pretend({.multiprocessors = 1, .spoiled_kernel = 2});
    const GatheredMap map = map_automatically(points);
    CHECK(map.summary.device == "gpu:0+cpu");
    CHECK(worst_error(map.b, flux_density(mixed_sources, points, one_thread)) < 1e-12);
}

TEST_CASE("sources that cancel are no reason to distrust the card") {
    std::vector<FieldSource> sources;
    sources.reserve(60);
    for (int i = 0; i < 60; ++i) sources.push_back({CurrentLoop{0.3, i < 30 ? 1.0 : -1.0}, {{0, 0, 0.01 * (i % 30)}}});
    CHECK_NOTHROW(static_cast<void>(flux_density(sources, points_in_cube(40, 2), {.device = Device::gpu})));
}

TEST_CASE("only the card that is named is opened, and one that is held by another process is passed over") {
    const std::vector<Vec3> points = points_in_cube(5, 2);
    const emulator::Pretend pretend({.cards = 4, .busy_card = 1});
    CHECK(gather_map(mixed_sources, {points}, {.device = Device::gpu, .gpu = 2}).summary.device == "gpu:2");
    for (int card = 0; card < 4; ++card) CHECK(emulator::counts().cards[card].opened == (card == 2));
    CHECK(gather_map(mixed_sources, {points}, {.device = Device::gpu}).summary.device == "gpu:0+gpu:2+gpu:3");
}

TEST_CASE("auto goes by the measured speed of the card") {
    const emulator::Pretend slow({.multiprocessors = 1, .seconds_per_call = 1});
    CHECK(map_automatically(points_in_cube(5, 2)).summary.device == "cpu");
}

TEST_CASE("a grid of harmonics goes ring by ring even if a GPU is asked for") {
    const emulator::Pretend pretend({});
    const FieldPoints grid{PointGrid{{{{2}, {30, 60}, {0, 90, 180, 270}}}}, Coordinates::spherical};
    const std::vector<FieldSource> model{{random_harmonics(8)}};
    CHECK(gather_map(model, grid, {.device = Device::gpu}).b == gather_map(model, grid).b);
    CHECK_FALSE(emulator::counts().cards[0].opened);
}

TEST_CASE("a small map does not wake the driver") {
    const emulator::Pretend pretend({});
    CHECK(gather_map(mixed_sources, {points_in_cube(100, 2)}, {}).summary.device == "cpu");
    CHECK(emulator::calls() == 0);
}

}  // namespace fieldsweep::test

#include "host/field/map.hpp"
#include "tests/emulator/emulator.hpp"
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
        field::map(mixed_sources, field::PointCursor(points), std::ref(map), {.threads = 1}, nullptr, free_gpu);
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
    const emulator::Pretend pretend({.cards = 3});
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
    const emulator::Pretend sound({});
    REQUIRE(map_automatically(points).summary.device == "gpu:0");
    for (long call = emulator::calls(); call > 0; --call) {
        const emulator::Pretend pretend({.failing_call = call, .stays_failed = call % 2 == 0});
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

TEST_CASE("a small map does not wake the driver") {
    const emulator::Pretend pretend({});
    CHECK(gather_map(mixed_sources, {points_in_cube(100, 2)}, {}).summary.device == "cpu");
    CHECK(emulator::calls() == 0);
}

}  // namespace fieldsweep::test

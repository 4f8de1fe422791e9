// The fast multipole method against direct sums.

#include "tests/field/quantities.hpp"
#include "tests/support/files.hpp"
#include "tests/support/instruction_sets.hpp"
#include "tests/support/warnings.hpp"

namespace fieldsweep::test {
namespace {

FieldSolver tree_to(double tolerance) { return {.method = FieldMethod::tree, .tolerance = tolerance}; }

void check_tree(const std::vector<FieldSource>& sources, const std::vector<Vec3>& points,
                std::initializer_list<double> tolerances, const Execution& execution = one_thread) {
    const GatheredMap direct = map_all(sources, {points});
    for (const double tolerance : tolerances) {
        CAPTURE(tolerance);
        const GatheredMap tree = map_all(sources, {points}, execution, tree_to(tolerance));
        const MapErrors errors(tree, direct);
        CHECK(errors.rms <= tolerance);
        CHECK(errors.largest <= 10 * tolerance);
        CHECK(tree.summary.method == FieldMethod::tree);
        CHECK(tree.summary.sampled_error <= tolerance);
        CHECK(tree.summary.singular_points == direct.summary.singular_points);
    }
}

std::vector<FieldSource> dipoles_at(const std::vector<Vec3>& places) {
    return {{.shape = Dipole{oblique}, .copies = random_copies(places)}};
}

/// Random points that `shape` has moved.
std::vector<Vec3> shaped_points(std::size_t count, Vec3 (*shape)(const Vec3&)) {
    std::vector<Vec3> points = points_in_cube(count, 1);
    std::transform(points.begin(), points.end(), points.begin(), shape);
    return points;
}

}  // namespace

TEST_CASE("the tree keeps each tolerance on clustered, flat and collinear sets") {
    const auto clustered = [](const Vec3& p) { return std::pow(norm(p), 6) * p + Vec3{p.x > 0 ? 30.0 : 0.0, 0, 0}; };
    const auto flat = [](const Vec3& p) { return Vec3{p.x, p.y, 0}; };
    const auto collinear = [](const Vec3& p) { return Vec3{0, 0, p.z}; };
    for (const auto shape : {+clustered, +flat, +collinear}) {
        std::vector<Vec3> points = shaped_points(1500, shape);
        for (Vec3& point : points) point.z += 0.2;
        check_tree(dipoles_at(shaped_points(2500, shape)), points, {1e-2, 1e-5, 1e-8, 1e-12});
    }
}

TEST_CASE("the tree expands the whole of each kind of source") {
    std::vector<Vec3> points = points_in_cube(200, 1);
    for (Vec3& point : points) point = 0.5 * point + Vec3{2, 0, 0};
    for (const FieldSource& source : crowd_of_specimens(40, true)) check_tree({source}, points, {1e-3, 1e-9});
}

TEST_CASE("the tree serves a mixture, with a large body and a harmonic model, and points within its magnets") {
    for (const bool with_currents : {false, true}) {
        std::vector<FieldSource> sources = crowd_of_specimens(25, with_currents);
        sources.push_back({CuboidMagnet{{3, 3, 0.3}, 1e-3 * oblique}});
        sources.push_back({random_harmonics(1, Harmonics::Kind::external)});
        std::get<Harmonics>(sources.back().shape).terms.resize(1, {});
        std::get<Harmonics>(sources.back().shape).terms[0].g = 1e-4;
        check_tree(sources, points_in_cube(500, 1), {1e-5});
    }
}

TEST_CASE("the tree copes with points at the sources, points that coincide, and one point") {
    const std::vector<Vec3> places = points_in_cube(1000, 1);
    check_tree(dipoles_at(places), places, {1e-6});
    check_tree(dipoles_at(places), std::vector<Vec3>(300, {0.1, 0.2, 3}), {1e-6});
    check_tree(dipoles_at(std::vector<Vec3>(300)), places, {1e-6});
    check_tree(dipoles_at({{}}), {{1, 2, 3}}, {1e-6});
}

TEST_CASE("the tree keeps its tolerance outside a Halbach ring, where the sources all but cancel") {
    constexpr int count = 256;
    FieldSource ring{Dipole{{1, 0, 0}}};
    for (int i = 0; i < count; ++i) {
        const double turn = 2 * pi * i / count;
        ring.copies.push_back({{{std::cos(turn), std::sin(turn), 0}, {0, 0, 20 * 360.0 * i / count}}});
    }
    std::vector<Vec3> points = points_in_cube(300, 0.1);
    for (Vec3& point : points) point.x += 2.2;
    check_tree({ring}, points, {1e-4});
}

TEST_CASE("points far from the sources keep most of their digits, though they hardly count in the rms") {
    const std::vector<FieldSource> sources = dipoles_at(points_in_cube(2000, 1));
    const std::vector<Vec3> points = points_between(1000, 1, 1e4);
    CHECK(worst_error(flux_density(sources, points, one_thread, tree_to(1e-10)), map_all(sources, {points}).b) < 1e-7);
}

TEST_CASE("a tolerance that rounding puts out of reach is a warning with the figure reached") {
    std::vector<FieldSource> opposed = dipoles_at(points_in_cube(200, 1));
    opposed.push_back(opposed[0]);
    for (SourceCopy& copy : opposed[1].copies) copy.scale *= -(1 + 1e-9);
    const std::string warning = warnings_of([&](const Execution& execution) {
        return flux_density(opposed,
                            shaped_points(100,
                                          [](const Vec3& p) {
                                              return p + Vec3{30, 0, 0};
                                          }),
                            execution, tree_to(1e-12));
    });
    CHECK(contains(warning, "the tree reached"));
    CHECK(contains(warning, "not the tolerance of 1e-12"));
}

TEST_CASE("the tree gives the same bits on any number of threads") {
    const std::vector<FieldSource> sources = dipoles_at(points_in_cube(3000, 1));
    const std::vector<Vec3> points = points_in_cube(2000, 2);
    CHECK(flux_density(sources, points, {.threads = 3}, tree_to(1e-4)) ==
          flux_density(sources, points, one_thread, tree_to(1e-4)));
}

TEST_CASE("auto takes the tree for many sources and points, and not for few of either") {
    const auto method = [](std::size_t sources, std::size_t points) {
        std::vector<Vec3> places = points_in_cube(points, 1);
        for (Vec3& place : places) place.x += 10;
        return map_field(dipoles_at(points_in_cube(sources, 1)), {places}, {}, one_thread, {.tolerance = 1e-3}).method;
    };
    CHECK(method(20'000, 5000) == FieldMethod::tree);
    CHECK(method(20'000, 20) == FieldMethod::direct);
    CHECK(method(100, 5000) == FieldMethod::direct);
}

TEST_CASE("the tree keeps its tolerance on each instruction set" * doctest::test_suite("simd")) {
    for (const InstructionSet set : usable_instruction_sets()) {
        check_tree(dipoles_at(points_in_cube(300, 0.3)), points_between(200, 2, 3), {1e-4},
                   {.threads = 1, .instruction_set = set});
    }
}

}  // namespace fieldsweep::test

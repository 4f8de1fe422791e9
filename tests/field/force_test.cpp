#include "fieldsweep/force.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "tests/field/quantities.hpp"
#include "tests/support/files.hpp"
#include "tests/support/warnings.hpp"

namespace fieldsweep::test {
namespace {

/// About the origin, at rest. It fails the test if the tolerance is not reached.
Wrench wrench_on(std::vector<FieldSource> sources, const std::string& name, const FieldSolver& solver = {}) {
    // Beside an open path the reaction is never taken, so this is always an integral over the body itself.
    sources.push_back({CurrentPath{{{0, 0, 0}, {1, 0, 0}}, 0}});
    const ForceResult result = force(sources, {name, Vec3{}}, one_thread, solver);
    CHECK(result.estimated_error <= solver.tolerance.value_or(1e-7));
    return result.wrenches.at(0);
}

/// For bodies about a metre across.
double mismatch(const Wrench& found, const Wrench& expected) {
    return (norm(found.force - expected.force) + norm(found.torque - expected.torque)) /
           (norm(expected.force) + norm(expected.torque));
}

double imbalance(const FieldSource& first, const FieldSource& second) {
    const std::vector sources{named("first", first), named("second", second)};
    const Wrench reaction = wrench_on(sources, "second");
    return mismatch(wrench_on(sources, "first"), {-reaction.force, -reaction.torque});
}

/// The force along z between unit cubes with 1 T along z, by Akoun and Yonnet's closed form (1984) in 50 digits.
double force_between_cubes(const Vec3& offset) {
    using Real = boost::multiprecision::cpp_bin_float_50;
    Real sum = 0;
    for (int corners = 0; corners < 64; ++corners) {
        const auto apart = [&](double centres, int bit) {
            return Real(centres) + ((corners >> bit & 1) - (corners >> (bit + 1) & 1)) + 1e-20;
        };
        const Real u = apart(offset.x, 0), v = apart(offset.y, 2), w = apart(offset.z, 4);
        const Real r = sqrt(u * u + v * v + w * w);
        const Real term = -u * w * log(r - u) - v * w * log(r - v) + u * v * atan(u * v / (r * w)) - r * w;
        sum += std::popcount(static_cast<unsigned>(corners)) % 2 == 0 ? term : -term;
    }
    return static_cast<double>(sum) / (4 * pi * mu0);
}

#ifdef FIELDSWEEP_SANITIZE
constexpr bool is_sanitized = true;  // and so too slow for an integral that uses up all its points
#else
constexpr bool is_sanitized = false;
#endif

const FieldSource unit_cube{CuboidMagnet{{1, 1, 1}, {0, 0, 1}}};

}  // namespace

TEST_CASE("the force between cubes is that of the closed form, from contact to 1000 sizes and at each tolerance") {
    MovingBody body{.name = "upper", .poses = {}};
    for (const Vec3& offset :
         {Vec3{0, 0, 1}, {0.3, 0.2, 1}, {0.3, 0, 1 + 1e-5}, {1, 0, 0.4}, {0.2, 0.1, 1.1}, {1, 2, 3}, {300, 0, 1000}}) {
        body.poses.push_back({offset});
    }
    std::vector<double> expected;
    expected.reserve(body.poses.size());
    for (const Placement& pose : body.poses) expected.push_back(force_between_cubes(pose.position));
    for (const double tolerance : {1e-3, 1e-7, 1e-10}) {
        const ForceResult result =
            force(std::vector{unit_cube, named("upper", unit_cube)}, body, one_thread, {.tolerance = tolerance});
        CHECK(result.estimated_error <= tolerance);
        for (std::size_t i = 0; i < expected.size(); ++i) {
            const auto& [f, t] = result.wrenches[i];
            CHECK(std::abs(f.z - expected[i]) <= tolerance * (norm(f) + norm(t) / std::sqrt(3.0)));
        }
    }
}

TEST_CASE("action equals reaction between every kind of source and a magnet or a loop") {
    const Placement askew{{0.4, -0.3, 1.9}, {25, 10, -40}};
    for (const FieldSpecimen& specimen : field_specimens()) {
        if (specimen.name == "harmonics") continue;
        CAPTURE(specimen.name);
        CHECK(imbalance(specimen.source, {CuboidMagnet{{0.8, 0.5, 0.6}, oblique}, askew}) < 2e-7);
        CHECK(imbalance(specimen.source, {CurrentLoop{0.5, 1e6}, askew}) < 2e-7);
    }
}

TEST_CASE("action equals reaction in contact, where an edge runs askew or curved across a face") {
    const FieldSource block{CuboidMagnet{{1, 1, 1}, oblique}};
    CHECK(imbalance(block, {CuboidMagnet{{0.8, 0.6, 0.4}, {1, 0.2, -0.4}}, {{0.3, 0.1, 0.7}, {0, 0, 25}}}) < 2e-7);
    CHECK(imbalance(unit_cube, {CylinderMagnet{0.3, 0.4, {0, 0, 1}}, {{0.1, 0, 0.7}}}) < 2e-7);
    CHECK(imbalance(block, {SphereMagnet{0.25, oblique}, {{0.1, 0, 0.75}}}) < 2e-7);
}

TEST_CASE("a wire on a face feels the field outside the magnet") {
    const auto on_wire = [](double height) {
        return wrench_on({{CuboidMagnet{{1, 1, 1}, oblique}},
                          named("wire", {CurrentPath{{{-0.2, 0, height}, {0.1, 0.3, height}}, 1}})},
                         "wire");
    };
    CHECK(mismatch(on_wire(0.5), on_wire(0.5 + 1e-8)) < 1e-6);
}

TEST_CASE("a magnet with a wire on its face feels the reaction, turned with its pose") {
    const CylinderMagnet rod{0.5, 1, oblique};
    const FieldSource loop{CurrentLoop{0.5, 1e6}, {{0, 0, 0.2}}};
    const Wrench on_loop = wrench_on({{rod, {{}, {0, 0, 40}}}, named("loop", loop)}, "loop");
    const ForceResult result =
        force(std::vector{named("rod", {rod}), loop}, {"rod", {}, {{{}, {0, 0, 40}}}}, one_thread);
    CHECK(mismatch(result.wrenches[0], {-on_loop.force, -on_loop.torque}) < 2e-7);
}

TEST_CASE("where the integral over a plate fails, the tiny magnet on it gives the reaction" *
          doctest::skip(is_sanitized)) {
    const std::vector sources{named("plate", {CuboidMagnet{{100, 100, 1}, oblique}}),
                              named("tiny", {CuboidMagnet{{0.01, 0.01, 0.01}, oblique}, {{3, 2, 0.505}}})};
    const Wrench on_tiny = wrench_on(sources, "tiny");
    const ForceResult result = force(sources, {"plate"}, one_thread);
    CHECK(result.estimated_error < 1e-7);
    CHECK(mismatch(result.wrenches[0], {-on_tiny.force, -on_tiny.torque}) < 1e-6);
}

TEST_CASE("a body that is cut in two, or given as a mesh, feels the same") {
    const FieldSource fixed{CylinderMagnet{0.5, 0.5, oblique}, {{0.2, 0.1, -0.9}}};
    const Wrench whole = wrench_on({fixed, named("body", {CuboidMagnet{{1, 1, 1}, oblique}})}, "body");
    const FieldSource halves{
        .shape = CuboidMagnet{{0.5, 1, 1}, oblique}, .name = "body", .copies = {{{{-0.25, 0, 0}}}, {{{0.25, 0, 0}}}}};
    CHECK(mismatch(wrench_on({fixed, halves}, "body"), whole) < 2e-7);
    CHECK(mismatch(wrench_on({fixed, named("body", {MeshMagnet{box_mesh({1, 1, 1}), oblique}})}, "body"), whole) <
          2e-7);
    CHECK(mismatch(wrench_on({fixed, halves}, "body", {.method = FieldMethod::tree}), whole) < 2e-7);
}

TEST_CASE("a pose turns the body about its pivot and then shifts it, with the torque about the shifted pivot") {
    const FieldSource fixed{random_harmonics(3, Harmonics::Kind::external)};
    const CylinderSegmentMagnet tile{0.2, 0.6, 0.5, 0, 100, oblique};
    const MovingBody body{"tile", Vec3{1, 0, 0}, {{{0, 0, 0.5}, {0, 0, 90}}}};
    Wrench posed = force(std::vector{fixed, named("tile", {tile})}, body, one_thread).wrenches[0];
    posed.torque += cross({1, 0, 0.5}, posed.force);
    CHECK(mismatch(posed, wrench_on({fixed, named("tile", {tile, {{1, -1, 0.5}, {0, 0, 90}}})}, "tile")) < 2e-7);
}

TEST_CASE("a body that enters another source is refused with its name and its pose, and one that touches is not") {
    const auto complaint = [](const FieldSource& fixed, const FieldSource& moving, const Placement& pose) {
        return refusal([&] {
            return force(std::vector{fixed, named("slider", moving)}, {"slider", {}, {pose}}, one_thread,
                         {.tolerance = 1e-2});
        });
    };
    const std::string deep = complaint(unit_cube, unit_cube, {{0, 0, 0.999999}});
    CHECK((contains(deep, "overlap") && contains(deep, "\"slider\"") && contains(deep, "dz = 0.999999 m")));
    CHECK(complaint(unit_cube, unit_cube, {{0, 0, 1 - 1e-10}}).empty());
    CHECK(contains(complaint(unit_cube, unit_cube, {{0.2, 0.1, 1}, {1e-4, 0, 0}}), "overlap"));
    for (const FieldSpecimen& specimen : field_specimens(0.3)) {
        CAPTURE(specimen.name);
        if (specimen.name != "harmonics") CHECK(contains(complaint(unit_cube, specimen.source, {}), "overlap"));
    }

    const FieldSource ring{CylinderMagnet{1, 1, {0, 0, 1}, 0.5}, {{}, {30, 0, 0}}};
    const FieldSource rod{CylinderMagnet{0.5, 1, {0, 0, 1}}, {{}, {30, 0, 0}}};
    CHECK(complaint(ring, rod, {}).empty());
    CHECK(contains(complaint(ring, rod, {{1e-6, 0, 0}}), "overlap"));
    const FieldSource mesh{MeshMagnet{box_mesh({1, 1, 1}), oblique}, {{}, {0, 0, 45}}};
    CHECK(complaint(mesh, mesh, {{0.75, 0.75, 0}}).empty());
    CHECK(contains(complaint(mesh, mesh, {{0.7, 0.7, 0}}), "overlap"));
    CHECK(contains(complaint({CurrentLoop{1, 1}}, {CurrentLoop{1, 1}}, {{}, {0, 0, 30}}), "overlap"));
}

TEST_CASE("an unknown body, a harmonic model in a body and single precision are refused") {
    const std::vector sources{named("rotor", unit_cube), named("earth", {random_harmonics(1)})};
    CHECK(contains(refusal([&] { return force(sources, {"rotr"}); }), "did you mean \"rotor\"?"));
    CHECK(contains(refusal([&] { return force(sources, {"earth"}); }), "harmonic model"));
    CHECK(
        contains(refusal([&] { return force(sources, {"rotor"}, {}, {FieldPrecision::single}); }), "single precision"));
}

TEST_CASE("a force that does not converge is a warning with the figure reached") {
    // The second wire ends on the first, where the force on it grows as a logarithm.
    const std::vector sources{FieldSource{CurrentPath{{{-1, 0, 0}, {1, 0, 0}}, 1}},
                              named("stub", {CurrentPath{{{0, 0, 0}, {0, 1, 0}}, 1}})};
    CHECK(contains(warnings_of([&](const Execution& execution) { return force(sources, {"stub"}, execution); }),
                   "not the tolerance of 1e-07"));
}

}  // namespace fieldsweep::test

#include "fieldsweep/field_lines.hpp"
#include "tests/field/quantities.hpp"
#include "tests/support/files.hpp"
#include "tests/support/stopping.hpp"
#include "tests/support/warnings.hpp"

namespace fieldsweep::test {
namespace {

/// Bφ = 1 T·m/ρ round a long wire, and Bz = 0.05 T.
const std::vector<FieldSource> screw_pinch{{CurrentPath{{{0, 0, -1e7}, {0, 0, 1e7}}, 2 * pi / mu0}},
                                           {Harmonics{{{1, 0, -0.05}}, 1, {}, Harmonics::Kind::external}}};

}  // namespace

TEST_CASE("ρ Aφ is constant along a line of a field with an axis, through the faces of a magnet too") {
    const std::vector<FieldSource> sources{{CylinderMagnet{0.5, 0.6, {0, 0, 1}}}, {CurrentLoop{1, 2e5}, {{0, 0, 0.4}}}};
    const std::vector<Vec3> starts{{0.3, 0, 0}, {0, 0.45, 0.1}, {0.9, 0, 0.4}, {0.2, 0.2, 0.3}};
    const FieldLines result = trace_lines(sources, starts, ArcLengths{{0, 3, -2, 0.5, 1}}, one_thread);
    CHECK(result.ended_early == 0);
    for (const std::vector<LinePoint>& line : result.lines) {
        REQUIRE(line.size() == 5);
        CHECK((line[1].index == 1 && line[1].length == 3 && line[2].length == -2));
        std::vector<Vec3> points;
        points.reserve(line.size());
        for (const LinePoint& point : line) points.push_back(point.position);
        const GatheredMap map = map_all(sources, {points});
        for (std::size_t i = 1; i < points.size(); ++i) {
            CHECK(cross(points[i], map.a[i]).z == within(cross(points[0], map.a[0]).z, 1e-8));
            CHECK(worst_error({line[i].flux_density}, {map.b[i]}) < 1e-12);
        }
    }
}

TEST_CASE("a helix crosses a half-plane once a turn, and its start there does not count") {
    for (const double phi : {0.0, 135.0}) {
        const std::vector<LinePoint> line =
            trace_lines(screw_pinch, std::vector<Vec3>{{2, 0, 0}}, PoincareSection{phi, 3}, one_thread).lines[0];
        REQUIRE(line.size() == 3);
        for (const LinePoint& point : line) {
            const double angle = phi == 0 ? 2 * pi * (point.index + 1.0) : 2 * pi * point.index + phi * pi / 180;
            CHECK(norm(point.position - Vec3{2 * std::cos(angle), 2 * std::sin(angle), 0.2 * angle}) < 1e-8);
            CHECK(point.length == within(std::hypot(2, 0.2) * angle, 1e-9));
        }
    }
}

TEST_CASE("a looser tolerance takes fewer steps, and is still kept") {
    const auto traced = [](double tolerance) {
        return trace_lines(screw_pinch, std::vector<Vec3>{{2, 0, 0}}, ArcLengths{{std::hypot(2, 0.2) * 2 * pi}},
                           one_thread, {.tolerance = tolerance});
    };
    const FieldLines rough = traced(1e-4);
    CHECK(norm(rough.lines[0].at(0).position - Vec3{2, 0, 0.4 * pi}) < 1e-4 * 4 * pi);
    CHECK(5 * rough.summary.points < traced(1e-10).summary.points);
}

TEST_CASE("lines end at a dipole, at a null and where they stop crossing, and one warning counts them") {
    const std::vector<FieldSource> dipole{{Dipole{{0, 0, 1}}}};
    const std::vector<FieldSource> cusp{{CurrentLoop{1, 1}, {{0, 0, -1}}}, {CurrentLoop{1, -1}, {{0, 0, 1}}}};
    FieldLines result;
    const auto warning = [&](const std::vector<FieldSource>& sources, const std::vector<Vec3>& starts,
                             const LineSampling& sampling) {
        return warnings_of([&](const Execution& execution) {
            return result = trace_lines(sources, starts, sampling, execution, {.tolerance = 1e-6});
        });
    };
    // The line through x = 1 reaches the dipole after 1.38 m.
    CHECK(contains(warning(dipole, {{1, 0, 0}, {0, 0, 0}, {5, 0, 0}}, ArcLengths{{0, 1.3, 1.5}}),
                   "2 of 3 lines ended early"));
    CHECK((result.lines[0].size() == 2 && result.lines[1].size() == 1 && result.lines[2].size() == 3));
    CHECK(contains(warning(cusp, {{0, 0, -0.5}}, ArcLengths{{0.4, 0.6}}), "1 of 1 lines"));
    CHECK(result.lines[0].size() == 1);
    CHECK(contains(warning(dipole, {{1, 0, 0}, {0, 0, 1}}, PoincareSection{0, 2}), "2 of 2 lines"));
    CHECK(result.lines[0].empty());
}

TEST_CASE("a line stops when it is asked to") {
    const auto endless = [](const Execution& execution) {
        return trace_lines(std::vector<FieldSource>{{CurrentLoop{1, 1}}}, std::vector<Vec3>{{0.9, 0, 0}},
                           ArcLengths{{1e9}}, execution);
    };
    CHECK(seconds_to_stop(endless) < stop_allowance);
}

}  // namespace fieldsweep::test

#include <Eigen/Cholesky>

#include "fieldsweep/force.hpp"
#include "tests/field/quantities.hpp"
#include "tests/support/files.hpp"

namespace fieldsweep::test {
namespace {

Linkages linkages_of(const std::vector<FieldSource>& sources, const FieldSolver& solver = {}) {
    const InductanceResult result = inductance(sources, {}, one_thread, solver);
    CHECK(result.estimated_error <= solver.tolerance.value_or(1e-7));
    return result.poses.at(0);
}

/// Maxwell's formula for coaxial circles.
double between_circles(double a, double b, double apart) {
    const double k = std::sqrt(4 * a * b / ((a + b) * (a + b) + apart * apart));
    return mu0 * std::sqrt(a * b) * ((2 / k - k) * std::comp_ellint_1(k) - 2 / k * std::comp_ellint_2(k));
}

FieldSource wire_loop(double radius, double current, const Placement& placement = {}) {
    return {.shape = CurrentLoop{radius, current}, .placement = placement, .wire_radius = 1e-4};
}

}  // namespace

TEST_CASE("loops have the inductances of Maxwell's and of Rayleigh's formulas") {
    const auto [matrix, flux] = linkages_of({wire_loop(1, 2), {CurrentLoop{0.8, -3}, {{0, 0, 0.01}}}});
    const double mutual = between_circles(1, 0.8, 0.01);
    CHECK(matrix[0] == within(mu0 * (std::log(8e4) - 1.75), 1e-7));
    CHECK((matrix[1] == within(mutual, 1e-7) && matrix[2] == matrix[1] && std::isnan(matrix[3])));
    CHECK((flux[0] == within(-3 * mutual, 1e-7) && flux[1] == within(2 * mutual, 1e-7)));
}

TEST_CASE("a straight wire has the inductance of its softened kernel, however it is divided") {
    const double gap = 1e-3 / std::exp(0.25);
    const double expected = mu0 / (2 * pi) * (std::asinh(1 / gap) - std::hypot(1, gap) + gap);
    std::vector<Vec3> fine(101);
    for (int i = 0; i <= 100; ++i) fine[i].z = i / 100.0;
    for (const std::vector<Vec3>& points :
         {std::vector<Vec3>{{0, 0, 0}, {0.6, 0.8, 0}}, {{0, 0, 0}, {0, 0, 0.01}, {0, 0, 0.7}, {0, 0, 1}}, fine}) {
        CHECK(linkages_of({{.shape = CurrentPath{points, 5}, .wire_radius = 1e-3}}).inductance[0] ==
              within(expected, 1e-7));
    }
}

TEST_CASE("a Brooks coil has Grover's inductance, whole or as two halves in series") {
    const double whole = linkages_of({{Coil{1, 2, 1, 10, 1}}}).inductance[0];
    CHECK(whole == within(1.6994e-6 * 1.5 * 100, 1e-4));
    const FieldSource halves{.shape = Coil{1, 2, 0.5, 5, 1}, .copies = {{{{0, 0, -0.25}}}, {{{0, 0, 0.25}}}}};
    CHECK(linkages_of({halves}, {.tolerance = 1e-4}).inductance[0] == within(whole, 1e-4));
}

TEST_CASE("sources of one name are in series, each with its current over that of the first") {
    std::vector sources{wire_loop(1, 2), wire_loop(0.5, -6, {{0.2, 0, 0.4}, {20, 0, 0}}),
                        wire_loop(0.7, 1, {{0, 0, -1}})};
    const auto [m, flux] = linkages_of(sources);
    sources[0].name = sources[1].name = "pair";
    const Linkages joined = linkages_of(sources);
    CHECK(joined.inductance[0] == within(m[0] - 6 * m[1] + 9 * m[4], 1e-7));
    CHECK(joined.inductance[1] == within(m[2] - 3 * m[5], 1e-7));
    CHECK(joined.flux[1] == within(flux[2], 1e-7));

    std::get<CurrentLoop>(sources[0].shape).current = 0;
    const Linkages idle = linkages_of(sources);
    CHECK(idle.inductance[1] == within(m[2] + m[5], 1e-7));
    CHECK(idle.flux[1] == within(-6 * m[5], 1e-7));
}

TEST_CASE("each group of a set of coils is a circuit, whose listed currents are turns") {
    const CoilSet set{.circles = {{{1, 30}, 0}, {{0.8, -10}, 0.5}},
                      .members = {{true, 0, 1, 3, 10}, {true, 1, 2, 5, -2}}};
    const auto [matrix, flux] = linkages_of({{set}});
    CHECK(matrix[1] == within(15 * between_circles(1, 0.8, 0.5), 1e-7));
    CHECK(flux[1] == within(10 * matrix[1], 1e-14));
}

TEST_CASE("the matrix of random circuits is positive definite, and the tree gives the same") {
    std::vector<FieldSource> sources;
    for (const SourceCopy& copy : random_copies(points_in_cube(6, 0.5))) {
        sources.push_back(wire_loop(0.6, 1, copy.placement));
        if (sources.size() % 2 == 0) sources.back().shape = field_specimens()[1].source.shape;
    }
    const std::vector<double> matrix = linkages_of(sources).inductance;
    CHECK(Eigen::Map<const Eigen::MatrixXd>(matrix.data(), 6, 6).llt().info() == Eigen::Success);
    const std::vector<double> by_tree =
        linkages_of(sources, {.method = FieldMethod::tree, .tolerance = 1e-4}).inductance;
    for (std::size_t i = 0; i < matrix.size(); ++i) CHECK(by_tree[i] == within(matrix[i], 1e-4));
}

TEST_CASE("the force on a circuit is its current times the gradient of its flux, whichever of the two moves") {
    constexpr double step = 1e-4;
    const std::vector sources{named("loop", wire_loop(0.5, 7, {{0.3, 0.1, 0.9}, {15, 20, 0}})),
                              named("rest", {CuboidMagnet{{1, 1, 1}, oblique}}),
                              named("rest", {Coil{0.3, 0.5, 0.2, 1e5, 1}, {{0, 0, 2}}})};
    const Wrench wrench = force(sources, {"loop", Vec3{}}, one_thread).wrenches[0];
    for (const auto& [name, sign] : {std::pair("loop", 1), std::pair("rest", -1)}) {
        const MovingBody body{name, Vec3{}, {{{0, 0, step}}, {{0, 0, -step}}, {{}, {step, 0, 0}}, {{}, {-step, 0, 0}}}};
        const std::vector<Linkages> poses = inductance(sources, body, one_thread, {.tolerance = 1e-11}).poses;
        CHECK(sign * 7 * (poses[0].flux[0] - poses[1].flux[0]) / (2 * step) == within(wrench.force.z, 1e-6));
        CHECK(sign * 7 * (poses[2].flux[0] - poses[3].flux[0]) / (2 * step * pi / 180) ==
              within(wrench.torque.x, 1e-6));
    }
}

TEST_CASE("no circuit, filaments that coincide and too thick a wire are refused") {
    const auto complaint = [](const std::vector<FieldSource>& sources) {
        return refusal([&] { return inductance(sources); });
    };
    CHECK(contains(complaint({{Dipole{oblique}}}), "no circuit"));
    CHECK(contains(complaint({wire_loop(1, 1), wire_loop(1, 2, {{}, {180, 0, 0}})}), "circuits 1 and 2 coincide"));
    CHECK(contains(complaint({named("a", wire_loop(1, 1)), named("a", wire_loop(1, 2))}), "coincide"));
    CHECK(contains(complaint({{CurrentPath{{{0, 0, 0}, {2, 2, 2}}, 1}}, {CurrentPath{{{3, 3, 3}, {1, 1, 1}}, 1}}}),
                   "coincide"));
    CHECK(complaint({{CurrentPath{{{0, 0, 0}, {2, 2, 2}}, 1}}, {CurrentPath{{{3, 3, 3}, {2, 2, 2}}, 1}}}).empty());
    CHECK(contains(complaint({wire_loop(1e-4, 1)}), "wire_radius"));
}

}  // namespace fieldsweep::test

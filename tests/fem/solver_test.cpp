#include "host/fem/solver.hpp"

#include <cmath>
#include <functional>
#include <numbers>
#include <random>

#include "fieldsweep/magnetics.hpp"
#include "tests/support/check.hpp"

namespace fieldsweep::fem {
namespace {

using std::numbers::pi;
using test::within;

/// Adds the four sides of the layout, at zero.
void ground_sides(Problem& problem) {
    const auto [low, high] = problem.mesh.bounds;
    problem.fixed = {
        {{low, {high.x, low.y}}}, {{{low.x, high.y}, high}}, {{low, {low.x, high.y}}}, {{{high.x, low.y}, high}}};
}

/// Gives each cell the mean of `current` over it, weighted as the symmetry weights it.
void impose_current(Problem& problem, const std::function<double(Point)>& current) {
    for (Cell& cell : problem.mesh.cells) {
        double sum = 0;
        double volume = 0;
        for (const GaussPoint& point : gauss_points) {
            const Shapes shapes = shapes_at(problem.mesh, cell, point.fraction);
            const double weight = point.weight * local_volume(problem.symmetry, shapes);
            sum += weight * current(shapes.position);
            volume += weight;
        }
        cell.material = static_cast<int>(problem.materials.size());
        problem.materials.push_back({.curve = Curve(1), .current_density = sum / volume});
    }
}

/// The norm of the error in B, over the volume.
double field_error(const Solution& solution, const std::function<Point(Point)>& exact) {
    const Problem& problem = solution.problem();
    double sum = 0;
    for (const Cell& cell : problem.mesh.cells) {
        for (const GaussPoint& point : gauss_points) {
            const Shapes shapes = shapes_at(problem.mesh, cell, point.fraction);
            const Point error = solution.in_cell(cell, shapes).b - exact(shapes.position);
            sum += point.weight * local_volume(problem.symmetry, shapes) * dot(error, error);
        }
    }
    return std::sqrt(sum);
}

/// A unit square that is bent inside and finer in one corner, so that it has curved cells and hanging nodes.
Mesh bent_square(double refinement) {
    return make_mesh({.bounds = {{0, 0}, {1, 1}},
                      .blocks = {{{{0, 0}, {0.5, 0.5}}, 0}},
                      .map =
                          [](Point p) {
                              return p + 0.03 * std::sin(pi * p.x) * std::sin(pi * p.y) * Point{1, -1};
                          },
                      .largest =
                          [](Point p) {
                              return p.x < 0.5 && p.y < 0.5 ? Point{0.09, 0.18} : Point{0.36, 0.36};
                          },
                      .refinement = refinement});
}

/// The order at which the error falls from one mesh to the next, which has cells half as large.
double order_of(const std::function<double(double refinement)>& error) { return std::log2(error(2) / error(4)); }

/// An iron bar above a plate, with air between them.
Layout bar_layout(double lift) {
    return {.bounds = {{0, 0}, {4, 4}},
            .blocks = {{{{0, 0}, {4, 1}}, 1}, {{{1, 1.25}, {2, 3}}, 1}, {{{2.5, 2}, {3, 3}}, 2}},
            .map =
                [=](Point p) {
                    return p + Point{0, lift * std::clamp(std::min(4 * (p.y - 1), 4 - p.y), 0.0, 1.0)};
                },
            .foci = {{{1, 1.25}, 0.051}, {{2, 1.25}, 0.051}}};
}

const Curve saturating_iron({{0, 0}, {0.01, 1}, {0.1, 1.5}}, 1);

Problem bar_problem(Symmetry symmetry, Potential potential, double lift) {
    Problem problem{symmetry, potential, make_mesh(bar_layout(0)), {{Curve(1)}, {saturating_iron}, {Curve(1)}}};
    const Layout lifted = bar_layout(lift);
    for (std::size_t node = 0; node < problem.mesh.nodes.size(); ++node) {
        problem.mesh.shifts[node] = lifted.to_space(problem.mesh.nodes[node]) - problem.mesh.nodes[node];
    }
    if (potential == Potential::scalar) {
        problem.fixed = {{{{0, 0}, {4, 0}}, 0}, {{{1, 3}, {2, 3}}, 1}};
    } else {
        ground_sides(problem);
        problem.materials[2].current_density = 10;
    }
    return problem;
}

TEST_CASE("a manufactured vector potential converges at second order in B, in the plane") {
    // A = sin πx sin πy needs J = 2π² A.
    const double order = order_of([](double refinement) {
        Problem problem{.potential = Potential::vector, .mesh = bent_square(refinement)};
        REQUIRE(!problem.mesh.hanging.empty());
        ground_sides(problem);
        impose_current(problem, [](Point p) { return 2 * pi * pi * std::sin(pi * p.x) * std::sin(pi * p.y); });
        return field_error(Solver(problem).solve(1), [](Point p) {
            return pi * Point{std::sin(pi * p.x) * std::cos(pi * p.y), -std::cos(pi * p.x) * std::sin(pi * p.y)};
        });
    });
    CHECK(order == within(2, 0.05));
}

TEST_CASE("a manufactured vector potential converges at second order in B, about an axis") {
    // A = J₁(kρ) sin πz, with k the first zero of J₁, needs J = (k² + π²) A.
    constexpr double k = 3.8317059702075125;
    const double order = order_of([](double refinement) {
        Problem problem{Symmetry::axial, Potential::vector, bent_square(refinement)};
        problem.fixed = {{{{0, 0}, {1, 0}}}, {{{0, 1}, {1, 1}}}, {{{1, 0}, {1, 1}}}};
        impose_current(problem,
                       [](Point p) { return (k * k + pi * pi) * std::cyl_bessel_j(1, k * p.x) * std::sin(pi * p.y); });
        return field_error(Solver(problem).solve(1), [](Point p) {
            return Point{-pi * std::cyl_bessel_j(1, k * p.x) * std::cos(pi * p.y),
                         k * std::cyl_bessel_j(0, k * p.x) * std::sin(pi * p.y)};
        });
    });
    CHECK(order == within(2, 0.05));
}

TEST_CASE("the scalar potential between two cylinders or two spheres converges at second order in B") {
    for (const Symmetry symmetry : {Symmetry::planar, Symmetry::axial}) {
        const double order = order_of([&](double refinement) {
            const Layout quadrant{.bounds = {{0, 1}, {pi / 2, 2}},
                                  .map =
                                      [](Point p) {
                                          return p.y * Point{std::sin(p.x), std::cos(p.x)};
                                      },
                                  .largest =
                                      [](Point) {
                                          return Point{1, 0.3};
                                      },
                                  .refinement = refinement};
            const Problem problem{symmetry,
                                  Potential::scalar,
                                  make_mesh(quadrant),
                                  {{Curve(1)}},
                                  {{{{0, 1}, {2, 1}}, 1}, {{{0, 2}, {2, 2}}, 0}}};
            return field_error(Solver(problem).solve(1), [&](Point p) {
                return (symmetry == Symmetry::planar ? 1 / (std::log(2) * dot(p, p)) : 2 / std::pow(norm(p), 3)) * p;
            });
        });
        CHECK(order == within(2, 0.05));
    }
}

TEST_CASE("any graded, periodic mesh holds a uniform field through saturated iron and air exactly") {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> unit(0, 1);
    for (int trial = 0; trial < 10; ++trial) {
        const double iron = 0.2 + 0.6 * unit(random);
        const Layout layout{.bounds = {{0, 0}, {1, 1}},
                            .blocks = {{{{0, 0}, {1, iron}}, 1}, {{{unit(random), 0}, {1, iron / 2}}, 1}},
                            .periodic = true,
                            .foci = {{{0, unit(random)}, 0.01}, {{unit(random), iron}, 0.02}},
                            .growth = 0.5 + 2 * unit(random)};
        const Problem problem{.mesh = make_mesh(layout),
                              .materials = {{Curve(1)}, {saturating_iron}},
                              .fixed = {{{{0, 0}, {1, 0}}, 1}, {{{0, 1}, {1, 1}}, 0}}};
        // B = 1.25 needs H = 0.055 in the iron.
        const Solution solution = Solver(problem, {.tolerance = 1e-10}).solve(0.055 * iron + 1.25 * (1 - iron));
        CHECK(field_error(solution, [](Point) { return Point{0, 1.25}; }) < 1e-9);
    }
}

TEST_CASE("a magnet between ideal poles works on its load line, by either potential") {
    // Half the height is magnet, with μ = 2 and Hc = 3: B = 2 (H + 3) = −H.
    for (const Potential potential : {Potential::scalar, Potential::vector}) {
        Problem problem{Symmetry::axial,
                        potential,
                        make_mesh({.bounds = {{0, 0}, {1, 2}}, .blocks = {{{{0, 0}, {1, 1}}, 1}}}),
                        {{Curve(1)}, {.curve = Curve(2), .coercivity = {0, 3}}}};
        if (potential == Potential::scalar) problem.fixed = {{{{0, 0}, {1, 0}}}, {{{0, 2}, {1, 2}}}};
        if (potential == Potential::vector) problem.fixed = {{{{1, 0}, {1, 2}}, 1}};  // the flux of B = 2
        const Sample sample = Solver(problem).solve(1).at({0.3, 0.4});
        CHECK(sample.b.y == within(2, 1e-10));
        CHECK(sample.h.y == within(-2, 1e-10));
    }
}

TEST_CASE("force is the derivative of the co-energy, in saturated iron") {
    for (const Symmetry symmetry : {Symmetry::planar, Symmetry::axial}) {
        for (const Potential potential : {Potential::scalar, Potential::vector}) {
            const auto solved = [&](double lift) {
                return Solver(bar_problem(symmetry, potential, lift), {.tolerance = 1e-8}).solve(1);
            };
            constexpr double step = 1e-4;
            const double rate = (solved(step).totals().coenergy - solved(-step).totals().coenergy) / (2 * step);
            CHECK(solved(0).force(bar_problem(symmetry, potential, 1).mesh.shifts) == within(rate, 1e-5));
        }
    }
}

TEST_CASE("perturbed solutions give the derivatives that solving anew does") {
    const auto problem = [](double lift) { return bar_problem(Symmetry::planar, Potential::scalar, lift); };
    const std::vector<Point> lifting = problem(1).mesh.shifts;
    const auto force = [&](double lift, double drive) {
        return Solver(problem(lift), {.tolerance = 1e-12}).solve(drive).force(lifting);
    };
    Solver solver(problem(0));
    solver.solve(1);
    constexpr double step = 1e-6;
    CHECK(solver.perturbed(lifting, step, 0).force(lifting) - solver.perturbed(lifting, -step, 0).force(lifting) ==
          within(force(step, 1) - force(-step, 1), 1e-4));
    CHECK(solver.perturbed({}, 0, step).force(lifting) - solver.perturbed({}, 0, -step).force(lifting) ==
          within(force(0, 1 + step) - force(0, 1 - step), 1e-4));
}

TEST_CASE("a solution does not depend on the drives that came before it") {
    const Problem problem = bar_problem(Symmetry::planar, Potential::vector, 0);
    const double fresh = Solver(problem).solve(0.7).totals().coenergy;
    Solver solver(problem);
    for (const double drive : {50.0, -3.0, 0.0, 1.2}) solver.solve(drive);
    CHECK(solver.solve(0.7).totals().coenergy == within(fresh, 1e-6));
}

TEST_CASE("iron with a square knee converges, and carries its saturation flux density") {
    Problem problem = bar_problem(Symmetry::planar, Potential::vector, 0);
    problem.materials[1].curve = Curve({{0, 0}, {1e-7, 0.1}}, 1);
    const Sample sample = Solver(problem, {.most_steps = 60}).solve(1).at({1.5, 2.5});
    CHECK(norm(sample.b - sample.h) == within(0.1, 1e-5));
}

TEST_CASE("Newton's method that runs out of steps gives no solution") {
    Solver solver(bar_problem(Symmetry::planar, Potential::vector, 0), {.most_steps = 1});
    CHECK_THROWS_WITH_AS(solver.solve(1), doctest::Contains("did not converge"), ConvergenceError);
}

TEST_CASE("a map that folds the mesh is refused") {
    const Problem problem{.mesh = make_mesh({.bounds = {{0, 0}, {1, 1}},
                                             .map =
                                                 [](Point p) {
                                                     return Point{-p.x, p.y};
                                                 }}),
                          .materials = {{Curve(1)}}};
    CHECK(test::refusal([&] { Solver{problem}; }).find("distorted") != std::string::npos);
}

TEST_CASE("a curve is odd, straight between its knots, and undone by its inverse") {
    const Curve::Value value = saturating_iron(-0.055);
    CHECK(value.value == within(-1.25, 1e-14));
    CHECK(value.integral == within(0.005 + 0.045 * 1.125, 1e-14));
    CHECK(saturating_iron(1.1).value == within(2.5, 1e-14));
    CHECK(saturating_iron.inverse()(-1.25).value == within(-0.055, 1e-14));
}

}  // namespace
}  // namespace fieldsweep::fem

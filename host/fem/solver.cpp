#include "host/fem/solver.hpp"

#include <fmt/core.h>

#include <numeric>
#include <utility>

#include "fieldsweep/magnetics.hpp"
#include "host/fem/line_search.hpp"

namespace fieldsweep::fem {
namespace {

double inner(std::span<const double> a, std::span<const double> b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// start + factor × direction
std::vector<double> advanced(std::vector<double> start, double factor, std::span<const double> direction) {
    for (std::size_t i = 0; i < start.size(); ++i) start[i] += factor * direction[i];
    return start;
}

bool has_magnets(const Problem& problem) {
    return std::any_of(problem.materials.begin(), problem.materials.end(),
                       [](const Material& material) { return norm(material.coercivity) > 0; });
}

}  // namespace

Solver::Solver(Problem problem, NewtonLimits limits)
    : problem_(std::make_shared<const Problem>(std::move(problem))),
      limits_(limits),
      unknowns_(*problem_),
      energy_(*problem_),
      tangent_(problem_->mesh, unknowns_, energy_),
      state_(unknowns_.count()) {}

Solver::Residual Solver::residual(const Energy& energy, std::span<const double> state, double drive) const {
    const Energy::Gradient gradient = energy.gradient(unknowns_.potentials(state, drive), drive);
    return {unknowns_.reduce(gradient.by_node), gradient.scale};
}

void Solver::refresh_tangent(const Energy& energy) {
    if (!tangent_is_fresh_) tangent_.update(energy, unknowns_.potentials(state_, drive_));
    tangent_is_fresh_ = true;
}

void Solver::predict(double drive) {
    // The tangent of saturated iron misses the origin by far, so on the way down it is better to scale.
    if (!has_magnets(*problem_) && drive_ != 0 && drive / drive_ < 0.5) {
        for (double& unknown : state_) unknown *= drive / drive_;
    } else {
        state_ = advanced(std::move(state_), drive - drive_, tangent_.sensitivity());
    }
    drive_ = drive;
    tangent_is_fresh_ = false;
}

void Solver::iterate(const Energy& energy, double tolerance) {
    Residual current = residual(energy, state_, drive_);
    for (int steps = 0; steps <= limits_.most_steps && std::isfinite(current.scale); ++steps) {
        // The old factors suffice to see that the solution is reached, which saves the last factorisation.
        std::vector<double> uphill = tangent_.solve(current.gradient);
        if (inner(uphill, current.gradient) <= tolerance * tolerance * current.scale) {
            state_ = advanced(std::move(state_), -1, uphill);
            tangent_is_fresh_ = false;
            return;
        }
        refresh_tangent(energy);
        uphill = tangent_.solve(current.gradient);
        const double fraction = step_fraction(-inner(uphill, current.gradient), [&](double trial) {
            current = residual(energy, advanced(state_, -trial, uphill), drive_);
            return -inner(uphill, current.gradient);
        });
        state_ = advanced(std::move(state_), -fraction, uphill);
        tangent_is_fresh_ = false;
    }
    throw ConvergenceError(fmt::format(
        "Newton's method did not converge in {} steps at an excitation of {:g} A; check the B-H curve and the currents",
        limits_.most_steps, drive_));
}

Solution Solver::solve(double drive) {
    predict(drive);
    // At a sharp knee Newton's steps shrink until they carry one Gauss point over it at a time, so it is sharpened in
    // stages.
    if (constexpr double manageable = 500; energy_.sharpness() > manageable) {
        for (int power = 1; std::pow(10.0, power) < energy_.sharpness(); ++power) {
            iterate(energy_.blunted(std::pow(10.0, power)), 1e-3);
        }
    }
    iterate(energy_, limits_.tolerance);
    return {problem_, unknowns_.potentials(state_, drive_)};
}

Solution Solver::perturbed(std::span<const Point> velocities, double step, double drive_change) {
    refresh_tangent(energy_);
    const double drive = drive_ + drive_change;
    std::vector<double> state = drive_change == 0 ? state_ : advanced(state_, drive_change, tangent_.sensitivity());
    if (velocities.empty()) return {problem_, unknowns_.potentials(state, drive)};

    const auto moved = std::make_shared<Problem>(*problem_);
    for (std::size_t node = 0; node < velocities.size(); ++node) moved->mesh.shifts[node] += step * velocities[node];
    const std::vector<double> uphill = tangent_.solve(residual(Energy(*moved), state, drive).gradient);
    return {moved, unknowns_.potentials(advanced(std::move(state), -1, uphill), drive)};
}

}  // namespace fieldsweep::fem

#pragma once

#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include "fieldsweep/error.hpp"
#include "host/fem/solution.hpp"
#include "host/fem/tangent.hpp"

namespace fieldsweep::fem {

struct NewtonLimits {
    double tolerance = 1e-6;  ///< the size of the last step against the solution, in the energy norm
    int most_steps = 200;
    std::stop_token stop;  ///< a request ends the solution with Stopped
};

/// Solves one problem for one drive after another, by Newton's method with a line search. Each solution starts from
/// the one before, carried along its tangent.
class Solver {
public:
    explicit Solver(Problem problem, NewtonLimits limits = {});

    [[nodiscard]] const Problem& problem() const { return *problem_; }

    [[nodiscard]] const std::stop_token& stop() const { return limits_.stop; }
    void throw_if_stopped() const {
        if (limits_.stop.stop_requested()) throw Stopped();
    }

    /// Throws ConvergenceError, and is then of no further use, if the limits are not met.
    Solution solve(double drive);

    [[nodiscard]] Solution last_solution() const { return {problem_, unknowns_.potentials(state_, drive_)}; }
    [[nodiscard]] double last_drive() const { return drive_; }

    /// The last solution, to first order, after the nodes have moved by `step` times `velocities` (which may be empty)
    /// and the drive has grown by `drive_change`. Central differences of these are derivatives on one mesh.
    [[nodiscard]] Solution perturbed(std::span<const Point> velocities, double step, double drive_change);

private:
    struct Residual {
        std::vector<double> gradient;
        double scale;
    };

    [[nodiscard]] Residual residual(const Energy& energy, std::span<const double> state, double drive) const;
    void predict(double drive);
    void refresh_tangent(const Energy& energy);
    void iterate(const Energy& energy, double tolerance);

    std::shared_ptr<const Problem> problem_;
    NewtonLimits limits_;
    Unknowns unknowns_;
    Energy energy_;
    Tangent tangent_;
    bool tangent_is_current_ = true;
    std::vector<double> state_;
    double drive_ = 0;
};

}  // namespace fieldsweep::fem

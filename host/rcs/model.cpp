#include "host/rcs/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "host/common/format.hpp"
#include "host/rcs/validate.hpp"

namespace fieldsweep::rcs {
namespace {

/// Below this k × element, about λ/200, single precision begins to lose the loop currents.
constexpr double low_frequency = 0.03;

/// The k × element below which the loops' part of the matrix leaves the range of single precision.
constexpr double lowest_frequency = 1e-10;

/// No cavity inside a sphere of radius a resonates below ka = 2.74, and the EFIE's currents suffer a little sooner.
constexpr double first_resonance = 2.4;

}  // namespace

Model::Model(const RcsProblem& problem, bool wants_currents, double memory, const Execution& execution,
             double end_scale)
    : problem_(problem),
      structure_(build_structure(problem, memory, execution, end_scale)),
      basis_(make_basis(structure_.mesh, structure_.wires, problem.solver.junction == JunctionFunction::costa)),
      frame_(frame_of(basis_)),
      least_cfie_wavenumber_(std::numeric_limits<double>::infinity()) {
    if (unknowns() == 0) {
        throw InputError(
            problem.location,
            "no two triangles share an edge, so no current can flow; use a finer mesh whose triangles meet");
    }
    const double lowest = *std::min_element(problem.frequencies.begin(), problem.frequencies.end());
    if (wavenumber(lowest) < lowest_frequency) {
        throw InputError(problem.location,
                         fmt::format("at a frequency of {} the elements are only {:.2g} wavelengths long; check the "
                                     "units, or scale a result at a higher frequency by Rayleigh's law",
                                     format_quantity(lowest, "Hz"), wavenumber(lowest) / (2 * physics::pi)));
    }

    // For the far field the EFIE is much the faster and as accurate, at interior resonances too.
    const auto& closed = structure_.closed;
    if (problem.solver.formulation == Formulation::cfie) {
        least_cfie_wavenumber_ = 0;
        if (uses(Equation::efie_with_loops)) {
            execution.note("the EFIE stands in for the CFIE where edges are under a 200th of the wavelength");
        }
    } else if (problem.solver.formulation == Formulation::automatic && wants_currents &&
               std::find(closed.begin(), closed.end(), true) != closed.end()) {
        least_cfie_wavenumber_ = first_resonance / frame_.radius;
    }
    if (memory_bytes() > memory) refuse_size(problem, static_cast<double>(unknowns()), memory_bytes(), memory);
}

void Model::discretise() {
    if (uses(Equation::efie)) forms_[Equation::efie] = rcs::discretise(basis_, frame_, {}, tolerances());
    if (uses(Equation::cfie)) forms_[Equation::cfie] = rcs::discretise(basis_, frame_, structure_.closed, tolerances());
    if (uses(Equation::efie_with_loops)) {
        forms_[Equation::efie_with_loops] = rcs::discretise(with_loops(basis_), frame_, {}, tolerances());
    }
}

std::size_t Model::rows_per_frequency() const {
    const auto count = [](const Directions& directions) { return directions.theta.size() * directions.phi.size(); };
    return count(problem_.radar) * (problem_.observe ? count(*problem_.observe) : 1);
}

double Model::wavenumber(double frequency) const {
    return 2 * physics::pi * frequency / physics::speed_of_light * frame_.unit;
}

Equation Model::equation(double frequency) const {
    const double k = wavenumber(frequency);
    if (k < low_frequency) return Equation::efie_with_loops;
    return k >= least_cfie_wavenumber_ ? Equation::cfie : Equation::efie;
}

bool Model::uses(Equation wanted) const {
    return std::any_of(problem_.frequencies.begin(), problem_.frequencies.end(),
                       [&](double frequency) { return equation(frequency) == wanted; });
}

double Model::memory_bytes(std::size_t ranks) const {
    constexpr double bytes_per_unknown = 15'000;  // close pairs, the factors' panel, blocks of right-hand sides
    const auto order = static_cast<double>(unknowns());
    const bool in_double = problem_.solver.precision == Precision::always_double;
    return bytes_per_unknown * order +
           cpu::matrix_bytes(order, ranks == 1 && !uses(Equation::cfie),
                             in_double ? mom::Factorisation::pivoted : mom::Factorisation::fast) /
               static_cast<double>(ranks);
}

}  // namespace fieldsweep::rcs

#include "host/rcs/selftest.hpp"

#include <algorithm>

#include "fieldsweep/rcs.hpp"
#include "host/rcs/mie.hpp"
#include "host/rcs/polarisations.hpp"
#include "host/runtime/machine.hpp"

namespace fieldsweep::rcs {
namespace {

constexpr double selftest_frequency = 1e9;
constexpr double selftest_radius = 0.1;

/// The largest difference, relative to the largest amplitude.
double difference_of_peak(const std::vector<Scattering>& rows, const std::vector<Scattering>& expected) {
    double difference = 0;
    double peak = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        for (const auto part : polarisations) {
            const double error = std::abs(rows[i].*part - expected[i].*part);
            if (!(error <= difference)) difference = error;  // keeps a NaN
            peak = std::max(peak, std::abs(expected[i].*part));
        }
    }
    return difference / peak;
}

RcsProblem selftest_sphere(double edge) {
    return {.surfaces = {{.shape = shape::Sphere{selftest_radius}, .edge = edge}},
            .frequencies = {selftest_frequency},
            .radar = {{20, 90}, {0, 50, 130}}};
}

runtime::Check against_mie(const char* name, const RcsProblem& problem, double limit, const Execution& execution) {
    const std::vector<Scattering> rows = radar_cross_section(problem, execution).rows;
    const auto exact = MieSphere(selftest_radius, problem.frequencies.front()).amplitudes(0).e_plane;
    return {name, difference_of_peak(rows, std::vector(rows.size(), Scattering{exact, 0, 0, exact})), limit};
}

/// On the CPU itself, the reference is LU in double precision on the plainest instructions.
runtime::Check against_cpu(const std::string& name, RcsProblem problem, const Execution& execution) {
    const bool on_cpu = execution.device == Device::cpu;
    const runtime::Stopwatch own;
    const std::vector<Scattering> rows = radar_cross_section(problem, execution).rows;
    const double seconds = own.seconds();
    if (on_cpu) problem.solver.precision = Precision::always_double;
    const runtime::Stopwatch reference;
    const std::vector<Scattering> expected =
        radar_cross_section(problem, {.device = Device::cpu,
                                      .threads = execution.threads,
                                      .instruction_set = on_cpu ? InstructionSet::baseline : execution.instruction_set})
            .rows;
    return {name + (on_cpu ? ", against plain double LU" : ", against the CPU"), difference_of_peak(rows, expected),
            1e-4, on_cpu ? 0 : reference.seconds() / seconds};
}

}  // namespace

std::vector<runtime::Check> selftest(const Execution& execution) {
    Execution quiet = execution;
    quiet.on_progress = {};
    quiet.on_note = {};
    std::vector<runtime::Check> checks;
    RcsProblem sphere = selftest_sphere(0.025);
    checks.push_back(against_mie("RCS of a sphere, against Mie", sphere, 0.01, quiet));
    sphere.frequencies = {1e4};
    checks.push_back(against_mie("RCS at low frequency, against Mie", sphere, 0.01, quiet));
    sphere.frequencies = {selftest_frequency};
    sphere.solver.formulation = Formulation::cfie;
    checks.push_back(against_mie("RCS by the CFIE, against Mie", sphere, 0.03, quiet));

    RcsProblem mixed = selftest_sphere(0.04);
    mixed.surfaces.push_back({.shape = shape::Plate{0.1, 0.07}, .placement = {{0, 0, 0.2}}, .edge = 0.025});
    mixed.wires.push_back({{{0, 0, 0.1}, {0.01, 0.01, 0.2}}, 5e-4});
    checks.push_back(against_cpu("RCS of a sphere, a plate and a wire", mixed, quiet));
    mixed.solver.accuracy = Accuracy::high;
    checks.push_back(against_cpu("the same with refinement", mixed, quiet));
    mixed.solver.precision = Precision::always_double;
    checks.push_back(against_cpu("the same in double precision", mixed, quiet));

    // Larger and larger, to give a card the chance to show its speed, while that takes only seconds.
    for (const int parts : {7, 10, 14, 20}) {
        const runtime::Stopwatch stopwatch;
        checks.push_back(against_cpu("RCS with " + std::to_string(30 * parts * parts) + " unknowns",
                                     selftest_sphere(1.2 * selftest_radius / parts), quiet));
        if (execution.device == Device::cpu || stopwatch.seconds() > 2) break;
    }
    return checks;
}

}  // namespace fieldsweep::rcs

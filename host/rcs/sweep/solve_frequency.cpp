#include <random>

#include "host/rcs/directions.hpp"
#include "host/rcs/sweep/angle_sweep.hpp"
#include "host/rcs/sweep/cross_sections.hpp"
#include "host/rcs/sweep/frequency_source.hpp"

namespace fieldsweep::rcs {
namespace {

using Phasor = InducedCurrents::Phasor;

/// The integral of one current over each triangle and then each segment, for one column of `currents`, in the units of
/// the matrix and the frame.
std::vector<Phasor> current_moments(const Model& model, double frequency, const linalg::Matrix& currents,
                                    std::size_t column, bool magnetic = false) {
    const mom::Discretised& discretisation = model.discretisation(model.equation(frequency));
    std::vector<Phasor> moments(model.structure().mesh.triangles.size() + model.structure().wires.segments.size());
    for (std::size_t function = 0; function < currents.rows; ++function) {
        for (auto i = discretisation.local_starts[function]; i < discretisation.local_starts[function + 1]; ++i) {
            const mom::LocalFunction& local = discretisation.locals[i];
            if (discretisation.is_magnetic(local.element) != magnetic) continue;
            const Vec3 moment =
                -3 * local.coefficient * discretisation.elements[local.element].vertex_offsets[local.corner];
            moments[discretisation.origins[local.element]] +=
                currents(function, column) * Phasor{moment.x, moment.y, moment.z};
        }
    }
    return moments;
}

CurrentSketch sketch_currents(const Model& model, double frequency, LinearSystem& system) {
    const DirectionGrid radar(model.problem().radar.theta, model.problem().radar.phi);
    const linalg::Matrix currents =
        system.currents(std::array{radar[0], radar[radar.size() / 3], radar[2 * radar.size() / 3]});
    CurrentSketch sketch(sketch_size);
    std::mt19937 random;
    for (std::size_t column = 0; column < currents.columns; ++column) {
        for (const Phasor& moment : current_moments(model, frequency, currents, column)) {
            for (const auto& part : {moment.x, moment.y, moment.z}) {
                const std::size_t draw = random();
                sketch[draw / 2 % sketch_size] += draw % 2 == 0 ? part : -part;
            }
        }
    }
    return sketch;
}

void report_currents(const Model& model, double frequency, LinearSystem& system, const FrequencySink& sink) {
    const Structure& structure = model.structure();
    const Directions& radar = model.problem().radar;
    const double unit = model.frame().unit;
    const double k = model.wavenumber(frequency) / unit;
    InducedCurrents report{.frequency = frequency, .mesh = structure.mesh};
    for (const auto& segment : structure.wires.segments) report.segments.push_back(structure.wires.ends(segment));

    const DirectionGrid grid(radar.theta, radar.phi);
    for (std::size_t d = 0; d < grid.size(); ++d) {
        report.theta = radar.theta[d / radar.phi.size()];
        report.phi = radar.phi[d % radar.phi.size()];
        const linalg::Matrix currents = system.currents(std::array{grid[d]});
        // I = 4π/(jkη) M⁻¹V, and the wave's phase moves from the frame's centre to the origin.
        const auto amperes = std::polar(4 * physics::pi / (k * physics::wave_impedance),
                                        k * dot(grid[d].outward, model.frame().centre) - physics::pi / 2);
        const auto means_of = [&](std::size_t wave, bool magnetic) {
            std::vector<Phasor> means = current_moments(model, frequency, currents, wave, magnetic);
            for (std::size_t i = 0; i < means.size(); ++i) {
                const mom::Simplex& element = model.basis().elements[i];
                const auto& [a, b, c] = element.corners;
                const double size = element.dimension() == 1 ? norm(b - a) : norm(cross(b - a, c - a)) / 2;
                means[i] = means[i] * ((magnetic ? physics::wave_impedance : 1) * amperes * unit / size);
            }
            return means;
        };
        for (std::size_t wave = 0; wave < 2; ++wave) {
            const std::vector<Phasor> means = means_of(wave, false);
            const auto first_wire = means.end() - static_cast<std::ptrdiff_t>(report.segments.size());
            report.surface[wave].assign(means.begin(), first_wire);
            report.wire[wave].assign(first_wire, means.end());
            if (!model.basis().has_magnetic) continue;
            report.magnetic[wave] = means_of(wave, true);
            report.magnetic[wave].resize(structure.mesh.triangles.size());
        }
        sink.currents(report);
    }
}

}  // namespace

void solve_frequency(const Model& model, double frequency, LinearSystem& system, const FrequencySink& sink) {
    system.set_frequency(frequency, [&](double factored) { sink.progress(0.92 * factored); });
    if (sink.currents) report_currents(model, frequency, system, sink);
    if (model.problem().cross_sections) sweep_cross_sections(model, frequency, system, sink.rows);
    sweep_angles(model, frequency, system, sink.rows);
    const CurrentSketch sketch =
        model.problem().solver.interpolate ? sketch_currents(model, frequency, system) : CurrentSketch{};
    system.count_frequency();
    sink.done(sketch);
}

}  // namespace fieldsweep::rcs

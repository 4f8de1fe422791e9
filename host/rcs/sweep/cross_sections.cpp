#include "host/rcs/sweep/cross_sections.hpp"

#include <algorithm>

#include "host/geometry/gauss_rule.hpp"
#include "host/geometry/mesh/measures.hpp"
#include "host/rcs/directions.hpp"

namespace fieldsweep::rcs {
namespace {

/// k/4π in 1/m.
double amplitude_per_area(double frequency) { return frequency / physics::speed_of_light / 2; }

/// Integrates |S|² over all directions, or those above the ground: Gauss in cos θ, and the trapezoidal rule in φ.
class SphereRule {
public:
    SphereRule(double ka, bool has_ground) {
        const int degree = static_cast<int>(ka + 2.5 * std::cbrt(ka) + 2);  // of the harmonics that S holds
        const int meridians = 2 * degree + 1;
        for (const geometry::GaussPoint& ring : geometry::gauss_rule(2 * (degree / 2 + 1))) {
            const double cosine = 2 * ring.place - 1;
            for (int i = 0; i < meridians && (cosine > 0 || !has_ground); ++i) {
                directions_.push_back(direction({std::sqrt(1 - cosine * cosine), cosine},
                                                geometry::sincos_degrees(360.0 * i / meridians)));
                weights_.push_back(4 * physics::pi * ring.weight / meridians);
            }
        }
    }

    /// For each column of `currents`.
    [[nodiscard]] std::vector<double> scattering(LinearSystem& system, const linalg::Matrix& currents) const {
        constexpr std::size_t at_once = 2048;
        std::vector<double> sums(currents.columns);
        for (const linalg::Range part : linalg::split({0, directions_.size()}, at_once)) {
            const linalg::Matrix amplitudes =
                system.amplitudes(std::span(directions_).subspan(part.first, part.count), currents);
            for (std::size_t column = 0; column < sums.size(); ++column) {
                for (std::size_t row = 0; row < amplitudes.rows; ++row)
                    sums[column] += weights_[part.first + row / 2] * std::norm(amplitudes(row, column));
            }
        }
        return sums;
    }

private:
    std::vector<physics::Direction> directions_;
    std::vector<double> weights_;
};

/// The power that flows into lossy bodies, and the heat in the impedances outside them.
class Absorption {
public:
    Absorption(const Model& model, double frequency)
        : model_(model),
          discretisation_(model.discretisation(model.equation(frequency))),
          impedances_(model.impedances(frequency)),
          to_metres_(1 / amplitude_per_area(frequency)) {
        for (int region = 0; region < static_cast<int>(model.basis().regions); ++region)
            lossy_.push_back(model.medium(region, frequency).is_lossy());
    }

    [[nodiscard]] double of(const linalg::Matrix& currents, std::size_t column) const {
        const std::vector<Coefficients> on_elements = coefficients(currents, column);
        double sum = 0;
        for (const mom::Impedance& impedance : impedances_) {
            if (lossy_[model_.basis().elements[impedance.test].sides.front]) continue;
            const auto& test = on_elements[impedance.test].at(impedance.magnetic);
            const auto& source = on_elements[impedance.source].at(impedance.magnetic);
            physics::for_nine([&](std::size_t a, std::size_t b) {
                sum += (impedance.magnetic ? -1 : 1) * (std::conj(test[a]) * impedance.values[a][b] * source[b]).real();
            });
        }
        const geometry::TaggedMesh& mesh = model_.structure().mesh;
        for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
            if (mesh.tags[i].face != geometry::Face::interface) continue;
            const int sign = (lossy_[mesh.tags[i].regions[0]] ? 1 : 0) - (lossy_[mesh.tags[i].regions[1]] ? 1 : 0);
            sum += sign * flux_to_front(on_elements[i]);
        }
        return sum * to_metres_ * to_metres_;
    }

private:
    using Coefficients =
        std::array<physics::Three<std::complex<double>>, 2>;  ///< of the shape functions, electric and magnetic

    [[nodiscard]] std::vector<Coefficients> coefficients(const linalg::Matrix& currents, std::size_t column) const {
        std::vector<Coefficients> sums(model_.structure().mesh.triangles.size() +
                                       model_.structure().wires.segments.size());
        for (std::size_t function = 0; function < currents.rows; ++function) {
            for (auto i = discretisation_.local_starts[function]; i < discretisation_.local_starts[function + 1]; ++i) {
                const mom::LocalFunction& local = discretisation_.locals[i];
                const std::uint32_t origin = discretisation_.origins[local.element];
                sums[origin].at(discretisation_.is_magnetic(local.element))[local.corner] +=
                    3.0 * model_.basis().elements[origin].dimension() * local.coefficient * currents(function, column);
            }
        }
        return sums;
    }

    /// −Re ∫ n·(Jm × J*), with Jm the magnetic current. The integral of n·(f × f′) is 1/6 from each corner's shape
    /// function to the next, on any triangle.
    static double flux_to_front(const Coefficients& on) {
        const auto& [electric, magnetic] = on;
        double sum = 0;
        for (std::size_t a = 0; a < 3; ++a)
            sum -= (magnetic[a] * std::conj(electric[(a + 1) % 3] - electric[(a + 2) % 3])).real() / 6;
        return sum;
    }

    const Model& model_;
    const mom::Discretised& discretisation_;
    std::vector<mom::Impedance> impedances_;
    double to_metres_;  ///< 4π/k, from a solution to η₀ times its current
    std::vector<bool> lossy_;
};

}  // namespace

Scattering pack_cross_sections(const CrossSections& sections, double frequency) {
    const auto both = [&](double CrossSections::OfWave::*part) {
        return amplitude_per_area(frequency) * std::complex(sections.v.*part, sections.h.*part);
    };
    return {both(&CrossSections::OfWave::extinction), both(&CrossSections::OfWave::scattering),
            both(&CrossSections::OfWave::absorption), 0};
}

CrossSections unpack_cross_sections(const Scattering& row, double frequency) {
    const double scale = 1 / amplitude_per_area(frequency);
    return {{scale * row.vv.real(), scale * row.vh.real(), scale * row.hv.real()},
            {scale * row.vv.imag(), scale * row.vh.imag(), scale * row.hv.imag()}};
}

void sweep_cross_sections(const Model& model, double frequency, LinearSystem& system, const RowSink& sink) {
    constexpr std::size_t at_once = 64;
    const RcsProblem& problem = model.problem();
    const double ka = model.wavenumber(frequency) * model.frame().radius;
    const auto axis = [&](const std::vector<double>& angles) {
        return problem.solver.compress ? AngleAxis(angles, 2 * ka, model.tolerances().angles) : AngleAxis(angles);
    };
    const std::array axes{axis(problem.radar.theta), axis(problem.radar.phi)};
    const DirectionGrid nodes(axes[0].nodes(), axes[1].nodes());
    const SphereRule sphere(ka, problem.ground != Ground::none);
    const Absorption absorption(model, frequency);

    std::vector<Scattering> rows;
    for (std::size_t first = 0; first < nodes.size(); first += at_once) {
        std::vector<physics::Direction> directions = nodes.slice(first, at_once);
        const linalg::Matrix currents = system.currents(directions);
        for (physics::Direction& each : directions) each.outward = -each.outward;
        const linalg::Matrix forward = system.amplitudes(directions, currents);
        const std::vector<double> scattering = sphere.scattering(system, currents);
        const auto of_wave = [&](std::size_t wave) {
            return CrossSections::OfWave{-forward(wave, wave).imag() / amplitude_per_area(frequency), scattering[wave],
                                         absorption.of(currents, wave)};
        };
        for (std::size_t i = 0; i < directions.size(); ++i)
            rows.push_back(pack_cross_sections({of_wave(2 * i), of_wave(2 * i + 1)}, frequency));
    }
    expand_rows(axes, rows, sink);
}

}  // namespace fieldsweep::rcs

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "fieldsweep/force.hpp"
#include "host/common/limits.hpp"
#include "host/field/integrals/circuits.hpp"
#include "host/field/integrals/linkage.hpp"
#include "host/field/sources/plausibility.hpp"
#include "host/field/sources/validate.hpp"

namespace fieldsweep {
namespace field {
namespace {

/// Sources that move together or stand still together.
struct Party {
    FieldSide side;
    bool moves;
    std::vector<Patch> patches;  ///< of a circuit
    double nodes = 0;            ///< that they are expected to take
    double operations = side.operations();
};

class InductanceSweep {
public:
    InductanceSweep(std::span<const FieldSource> sources, const std::optional<MovingBody>& body,
                    const Execution& execution, const FieldSolver& solver)
        : execution_(execution), solver_(solver), circuits_(circuits_of(sources)) {
        if (body) poses_.emplace(sources, *body);
        const auto moves = [&](const FieldSource& source) { return body && source.name == body->name; };
        const double cells = std::pow(static_cast<double>(circuits_.size()), 2) * static_cast<double>(pose_count());
        if (cells > limits::held_results) {
            throw InputError(
                body ? body->location : Location{},
                fmt::format("{} circuits at {} poses make more than the limit of {} inductances; use fewer poses",
                            circuits_.size(), pose_count(), limits::held_results));
        }
        for (const Circuit& circuit : circuits_) {
            Party& party = parties_.emplace_back(Party{{circuit.conductors, execution}, moves(circuit.conductors[0])});
            party.patches = party.side.patches();
            party.nodes = expected_nodes(party.patches);
        }
        for (const bool moving : {false, true}) {
            std::vector<FieldSource> others;
            std::copy_if(sources.begin(), sources.end(), std::back_inserter(others), [&](const FieldSource& source) {
                return !carries_current(source) && moves(source) == moving;
            });
            magnets_.push_back({{std::move(others), execution}, moving});
        }
        refuse_coincidences();
    }

    /// A flux, or the self inductance of several conductors, is a sum that may cancel. If so, all is found again.
    InductanceResult run(double tolerance) {
        double nodes = 0;
        double operations = magnets_[0].operations + magnets_[1].operations;
        for (const Party& party : parties_) {
            nodes += party.nodes * static_cast<double>(party.moves ? pose_count() : 1);
            operations += party.operations;
        }
        FieldDevices devices(execution_, Workers(execution_), {}, nodes, {0, operations},
                             static_cast<double>(parties_.size()));
        FieldSummary summary;
        double aim = 0.5 * tolerance;
        InductanceResult result = compute({aim, solver_, devices, summary, execution_});
        if (result.estimated_error > tolerance) {
            aim *= std::max(0.2 * tolerance / result.estimated_error, 1e-6);
            result = compute({aim, solver_, devices, summary, execution_});
        }
        result.summary = summary;
        result.summary.device = devices.chosen().names();
        result.summary.device_reason = devices.chosen().reason();
        return result;
    }

private:
    [[nodiscard]] std::size_t pose_count() const { return poses_ ? poses_->size() : 1; }

    /// The number of different positions that one party has relative to the other.
    [[nodiscard]] std::size_t positions(const Party& a, const Party& b) const {
        return a.moves == b.moves ? 1 : pose_count();
    }

    /// What takes `party` to its place in the axes in which `field` is at rest.
    [[nodiscard]] geometry::RigidMotion relative_motion(const Party& party, const Party& field,
                                                        std::size_t pose) const {
        if (!poses_ || party.moves == field.moves) return geometry::RigidMotion({});
        return party.moves ? poses_->motion(pose) : poses_->motion(pose).inverse();
    }

    void refuse_coincidences() const {
        for (std::size_t i = 0; i < parties_.size(); ++i) {
            execution_.throw_if_stopped();
            for (std::size_t j = 0; j < i; ++j) {
                for (std::size_t pose = 0; pose < positions(parties_[i], parties_[j]); ++pose) {
                    const auto which = [&] {
                        const bool has_moved = poses_ && parties_[i].moves != parties_[j].moves;
                        return (has_moved ? "at the pose " + poses_->describe(pose) + ", " : "") +
                               fmt::format("filaments of the circuits {} and {}", j + 1, i + 1);
                    };
                    refuse_coincidence(parties_[j].side, parties_[i].side,
                                       relative_motion(parties_[i], parties_[j], pose),
                                       circuits_[i].conductors[0].location, which);
                }
            }
        }
    }

    /// Calls `use(circuit, pose, linkage)` for each of `circuits` at each pose.
    template <class Use>
    void link(LinkageIntegrals& integrals, Party& field, const std::vector<std::size_t>& circuits, const Use& use) {
        std::vector<std::pair<std::size_t, std::size_t>> sets;
        for (const std::size_t circuit : circuits) {
            for (std::size_t pose = 0; pose < positions(parties_[circuit], field); ++pose)
                sets.emplace_back(circuit, pose);
        }
        const std::vector<Linkage> linkages = integrals.with(field.side, sets.size(), [&](std::size_t set) {
            const Party& party = parties_[sets[set].first];
            std::vector<Patch> patches = party.patches;
            if (party.moves == field.moves) return patches;
            const geometry::RigidMotion motion = relative_motion(party, field, sets[set].second);
            for (Patch& patch : patches) patch = patch.moved(motion);
            return patches;
        });
        for (std::size_t set = 0; set < sets.size(); ++set) {
            const auto [circuit, pose] = sets[set];
            const std::size_t end = parties_[circuit].moves == field.moves ? pose_count() : pose + 1;
            for (std::size_t each = pose; each < end; ++each) use(circuit, each, linkages[set]);
        }
    }

    /// Of a pair, the circuit whose nodes are cheaper to serve is integrated in the field of the other.
    [[nodiscard]] std::vector<std::size_t> integrated_in_field_of(std::size_t field) const {
        const auto cost = [&](std::size_t over, std::size_t in) {
            return parties_[over].nodes * parties_[in].operations;
        };
        std::vector<std::size_t> circuits;
        for (std::size_t i = 0; i < parties_.size(); ++i) {
            if (std::pair(cost(i, field), field) < std::pair(cost(field, i), i)) circuits.push_back(i);
        }
        return circuits;
    }

    InductanceResult compute(LinkageIntegrals integrals) {
        const std::size_t count = circuits_.size();
        InductanceResult result{count,
                                std::vector(pose_count(), Linkages{std::vector<double>(count * count, NAN), {}})};
        const auto record = [&](const Linkage& linkage) {
            const double scale = scale_of(std::abs(linkage.value[0]), linkage.magnitude);
            if (linkage.error > 0) result.estimated_error = std::max(result.estimated_error, linkage.error / scale);
            return linkage.value[0];
        };
        std::vector<Linkage> fluxes(pose_count() * count);
        const auto add_flux = [&](std::size_t circuit, std::size_t pose, const Linkage& linkage) {
            fluxes[pose * count + circuit].add(linkage);
        };
        std::vector<std::size_t> all(count);
        std::iota(all.begin(), all.end(), 0);

        for (std::size_t j = 0; j < count; ++j) {
            if (const std::optional<Linkage> self = integrals.self(circuits_[j].conductors)) {
                for (Linkages& pose : result.poses) pose.inductance[j * count + j] = record(*self);
            }
            link(integrals, parties_[j], integrated_in_field_of(j),
                 [&](std::size_t i, std::size_t pose, const Linkage& mutual) {
                     std::vector<double>& matrix = result.poses[pose].inductance;
                     matrix[i * count + j] = matrix[j * count + i] = record(mutual);
                     fluxes[pose * count + i].add(mutual, circuits_[j].current);
                     fluxes[pose * count + j].add(mutual, circuits_[i].current);
                 });
            if (circuits_[j].current == 0) {  // its other conductors may still carry currents
                Party driven{{circuits_[j].as_driven, execution_}, parties_[j].moves};
                std::vector<std::size_t> others = all;
                std::erase(others, j);
                if (!driven.side.models().empty()) link(integrals, driven, others, add_flux);
            }
            execution_.progress((j + 1.0) / (count + 1.0));
        }
        for (Party& magnets : magnets_) link(integrals, magnets, all, add_flux);
        for (std::size_t i = 0; i < fluxes.size(); ++i) result.poses[i / count].flux.push_back(record(fluxes[i]));
        execution_.progress(1);
        return result;
    }

    const Execution& execution_;
    FieldSolver solver_;
    std::vector<Circuit> circuits_;
    std::optional<Poses> poses_;
    std::vector<Party> parties_;  ///< of the circuits
    std::vector<Party> magnets_;  ///< with the dipoles and the harmonic models: those that stand, then those that move
};

}  // namespace
}  // namespace field

InductanceResult inductance(std::span<const FieldSource> sources, const std::optional<MovingBody>& body,
                            const Execution& execution, const FieldSolver& solver) {
    const double tolerance = field::integral_tolerance(solver, "inductance");
    for (const FieldSource& source : sources) field::validate(source);
    field::InductanceSweep sweep(sources, body, execution, solver);
    if (execution.on_warning) field::warn_of_implausible(sources, execution);
    InductanceResult result = sweep.run(tolerance);
    field::warn_of_sampled_error(result.summary, tolerance, execution);
    field::warn_of_shortfall(result.estimated_error, tolerance, "an inductance or a flux", execution);
    return result;
}

}  // namespace fieldsweep

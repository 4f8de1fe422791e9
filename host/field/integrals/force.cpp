#include "fieldsweep/force.hpp"

#include <fmt/core.h>

#include "host/field/integrals/patch_integrals.hpp"
#include "host/field/integrals/poses.hpp"
#include "host/field/sources/plausibility.hpp"

namespace fieldsweep {
namespace field {
namespace {

/// Its values are the force, and the torque over the size of the body.
using WrenchIntegrals = PatchIntegrals<6>;

double wrench_size(const std::array<double, 6>& value) {
    return norm(Vec3{value[0], value[1], value[2]}) + norm(Vec3{value[3], value[4], value[5]});
}

double moduli(const Vec3& v) { return sum_of_moduli(std::array{v.x, v.y, v.z}); }

struct BodyDipole {
    Vec3 position;
    Vec3 moment;  ///< A·m²
};

/// A sphere feels what a dipole at its centre would.
std::vector<BodyDipole> dipoles_of(const FieldSide& body) {
    std::vector<BodyDipole> dipoles;
    for (const FieldModel& model : body.models()) {
        for (const auto& [frame, dipole] : model.all<magnetic::PointDipole>()) {
            dipoles.push_back({frame.origin, magnetic::to_world(frame, dipole.strength) / magnetic::mu0_over_4pi});
        }
        for (const auto& [frame, ball] : model.all<magnetic::Ball>()) {
            dipoles.push_back(
                {frame.origin, magnetic::to_world(frame, dipole_strength(ball)) / magnetic::mu0_over_4pi});
        }
    }
    return dipoles;
}

std::vector<FieldSource> sources_where(std::span<const FieldSource> sources, const std::string& name, bool is_named) {
    std::vector<FieldSource> chosen;
    std::copy_if(sources.begin(), sources.end(), std::back_inserter(chosen),
                 [&](const FieldSource& source) { return (source.name == name) == is_named; });
    return chosen;
}

class ForceSweep {
public:
    ForceSweep(std::span<const FieldSource> sources, const MovingBody& body, const Execution& execution,
               const FieldSolver& solver)
        : body_(body),
          execution_(execution),
          tolerance_(integral_tolerance(solver, "force")),
          poses_(sources, body),
          moving_(sources_where(sources, body.name, true), execution),
          fixed_(sources_where(sources, body.name, false), execution),
          patches_(moving_.patches()),
          dipoles_(dipoles_of(moving_)),
          size_(patches_.empty() ? 1 : moving_.layout().extent().diagonal()),
          mapper_(fixed_.mapper(
              {.points = static_cast<double>(poses_.size()) * (expected_nodes(patches_) + dipoles_.size()),
               .wanted = {.b = true, .gradient = !dipoles_.empty()},
               .solver = solver},
              tolerance_, execution)) {}

    ForceResult run() && {
        for (std::size_t pose = 0; pose < poses_.size(); ++pose) refuse_overlap(pose);
        const double nodes = expected_nodes(patches_) + static_cast<double>(dipoles_.size()) + 1;
        const auto at_once = static_cast<std::size_t>(std::max(1.0, 1e6 / nodes));
        for (std::size_t first = 0; first < poses_.size(); first += at_once) {
            add_poses(first, std::min(at_once, poses_.size() - first));
            execution_.progress(1.0 * result_.wrenches.size() / poses_.size());
        }
        mapper_.describe(result_.summary);
        warn_of_sampled_error(result_.summary, tolerance_, execution_);
        warn_of_shortfall(result_.estimated_error, tolerance_, "the force at " + poses_.describe(worst_pose_),
                          execution_);
        return std::move(result_);
    }

private:
    void refuse_overlap(std::size_t pose) const {
        execution_.throw_if_stopped();
        const geometry::RigidMotion motion = poses_.motion(pose);
        std::optional<Vec3> place = fixed_.layout().penetration(moving_.layout(), motion);
        if (!place) place = fixed_.layout().coincidence(moving_.layout(), motion);
        if (!place) return;
        throw InputError(
            body_.location,
            fmt::format("the body {:?} and another source overlap near ({:.6g}, {:.6g}, {:.6g}) m at the pose {}; "
                        "they may touch, but not enter one another",
                        body_.name, place->x, place->y, place->z, poses_.describe(pose)));
    }

    /// B is logarithmic along the edges of other magnets, so a flat face is cut along those that it nearly touches.
    [[nodiscard]] std::vector<Patch> patches_at(const geometry::RigidMotion& motion) {
        std::vector<Patch> patches;
        for (const Patch& at_rest : patches_) {
            const Patch patch = at_rest.moved(motion);
            const double reach = 0.02 * patch.extent().diagonal();
            const geometry::Extent around = patch.extent().grown(reach);
            const bool is_near = fixed_.layout().has_magnet_within(around);
            may_touch_ |= is_near;
            if (is_near && patch.kind == Patch::Kind::flat_face) {
                append_cut_face(patch, fixed_.layout().edges_within(around), reach, patches);
            } else {
                patches.push_back(patch);
            }
        }
        return patches;
    }

    void add_poses(std::size_t first, std::size_t count) {
        may_touch_ = false;
        std::vector<std::vector<Patch>> patches;
        for (std::size_t pose = first; pose < first + count; ++pose) patches.push_back(patches_at(poses_.motion(pose)));
        std::vector<WrenchIntegrals::Job> jobs;
        jobs.reserve(count);
        for (const std::vector<Patch>& own : patches) jobs.push_back({own});
        add_dipoles(first, jobs);

        const auto integrand = [&](std::span<const Vec3> points, std::span<const PatchNode> nodes,
                                   std::span<Estimate<6>> values) {
            const FieldTargets field = evaluate(points, {.b = true, .j = may_touch_}, sums_);
            if (may_touch_) step_outside(field, [&](std::size_t i) { return !nodes[i].patch->is_face(); });
            for (std::size_t i = 0; i < points.size(); ++i) {
                values[i] = density(nodes[i], field.b[i], may_touch_ ? field.j[i] : Vec3{},
                                    points[i] - poses_.pivot(first + nodes[i].job));
            }
        };
        for (const Estimate<6>& total : WrenchIntegrals::of(
                 jobs, {integrand, wrench_size, &fixed_.layout(), tolerance_, mapper_.batch_points()})) {
            const auto& [fx, fy, fz, tx, ty, tz] = total.value;
            if (const double scale = scale_of(wrench_size(total.value), total.magnitude);
                total.error > result_.estimated_error * scale) {
                result_.estimated_error = total.error / scale;
                worst_pose_ = result_.wrenches.size();
            }
            result_.wrenches.push_back({{fx, fy, fz}, size_ * Vec3{tx, ty, tz}});
        }
    }

    [[nodiscard]] Estimate<6> wrench(const Vec3& force, const Vec3& torque, double magnitude) const {
        const Vec3 scaled = (1 / size_) * torque;
        return {{force.x, force.y, force.z, scaled.x, scaled.y, scaled.z}, magnitude + moduli(scaled)};
    }

    /// `j` is the polarization of the other magnets at the node.
    [[nodiscard]] Estimate<6> density(const PatchNode& node, Vec3 b, const Vec3& j, const Vec3& arm) const {
        const Vec3& element = node.element;
        if (!node.patch->is_face()) {
            const Vec3 force = cross(element, b);
            return wrench(force, cross(arm, force), moduli(element) * moduli(b));
        }
        // Across a face in contact, the normal part of B and the tangential part of B − J are continuous. So they give
        // the field outside the other magnet, on whichever side rounding has put the node.
        if (j != Vec3{} && element != Vec3{}) b += dot(j, element) / dot(element, element) * element - j;
        const Vec3 force = (dot(node.patch->polarization, element) * (1 / physics::mu0)) * b;
        return wrench(force, cross(arm, force), moduli(force));
    }

    void add_dipoles(std::size_t first, std::span<WrenchIntegrals::Job> jobs) {
        if (dipoles_.empty()) return;
        std::vector<Vec3> points;
        std::vector<Vec3> moments;
        for (std::size_t job = 0; job < jobs.size(); ++job) {
            const geometry::RigidMotion motion = poses_.motion(first + job);
            for (const BodyDipole& dipole : dipoles_) {
                points.push_back(motion.to_world(dipole.position));
                moments.push_back(motion.turn(dipole.moment));
            }
        }
        const FieldTargets field = evaluate(points, {.b = true, .j = true, .gradient = true}, sums_);
        step_outside(field, [](std::size_t) { return true; });
        for (std::size_t i = 0; i < points.size(); ++i) {
            const std::size_t job = i / dipoles_.size();
            if (field.singular[i] != 0) {
                throw InputError(
                    body_.location,
                    fmt::format("a dipole of the body {:?} and a filament or an edge overlap at the pose {}, where "
                                "the force is unbounded; move it",
                                body_.name, poses_.describe(first + job)));
            }
            const Vec3& m = moments[i];
            const Vec3 force = m.x * field.gradient[i][0] + m.y * field.gradient[i][1] + m.z * field.gradient[i][2];
            const Vec3 torque = cross(m, field.b[i]) + cross(points[i] - poses_.pivot(first + job), force);
            jobs[job].known.add(wrench(force, torque, moduli(force)));
        }
    }

    /// A filament or a dipole that lies on a magnet has no normal of its own. It takes B from a point just outside.
    template <class IsChosen>
    void step_outside(const FieldTargets& field, const IsChosen& is_chosen) {
        const double step =
            1e-8 * std::min(fixed_.layout().extent().diagonal(), patches_.empty() ? magnetic::infinity : size_);
        const std::array<Vec3, 6> steps{
            {{step, 0, 0}, {-step, 0, 0}, {0, step, 0}, {0, -step, 0}, {0, 0, step}, {0, 0, -step}}};
        std::vector<std::size_t> touching;
        std::vector<Vec3> probes;
        for (std::size_t i = 0; i < field.size(); ++i) {
            if (!is_chosen(i) || moduli(field.j[i]) <= 1e-6 * moduli(field.b[i])) continue;
            touching.push_back(i);
            for (const Vec3& offset : steps) probes.push_back(field.points[i] + offset);
        }
        FieldSums sums;
        const FieldTargets around = evaluate(probes, {.b = true, .j = true}, sums);
        for (std::size_t k = 0; k < touching.size(); ++k) {
            const std::span<const Vec3> own = around.j.subspan(k * steps.size(), steps.size());
            const auto least =
                std::min_element(own.begin(), own.end(), [](auto& a, auto& b) { return moduli(a) < moduli(b); });
            field.b[touching[k]] = around.b[k * steps.size() + (least - own.begin())];
        }
    }

    FieldTargets evaluate(std::span<const Vec3> points, const WantedSums& wanted, FieldSums& sums) {
        return evaluate_counted(mapper_, points, wanted, sums, result_.summary);
    }

    const MovingBody& body_;
    const Execution& execution_;
    double tolerance_;
    Poses poses_;
    FieldSide moving_;
    FieldSide fixed_;
    std::vector<Patch> patches_;
    std::vector<BodyDipole> dipoles_;
    double size_;
    Mapper mapper_;
    FieldSums sums_;
    bool may_touch_ = false;  ///< at some pose of the current batch
    ForceResult result_;
    std::size_t worst_pose_ = 0;
};

}  // namespace
}  // namespace field

ForceResult force(std::span<const FieldSource> sources, const MovingBody& body, const Execution& execution,
                  const FieldSolver& solver) {
    field::ForceSweep sweep(sources, body, execution, solver);
    if (execution.on_warning) field::warn_of_implausible(sources, execution);
    return std::move(sweep).run();
}

}  // namespace fieldsweep

#include "host/field/integrals/wrench_sums.hpp"

namespace fieldsweep::field {
namespace {

double wrench_size(const std::array<double, 6>& value) {
    return norm(Vec3{value[0], value[1], value[2]}) + norm(Vec3{value[3], value[4], value[5]});
}

double moduli(const Vec3& v) { return sum_of_moduli(std::array{v.x, v.y, v.z}); }

/// A sphere feels what a dipole at its centre would.
std::vector<WrenchSums::BodyDipole> dipoles_of(const FieldSide& body) {
    std::vector<WrenchSums::BodyDipole> dipoles;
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

}  // namespace

WrenchSums::WrenchSums(FieldSide& fixed, const FieldSide& moving, std::size_t poses, double size,
                       const FieldSolver& solver, FieldSummary& summary, const Execution& execution)
    : fixed_(fixed.layout()),
      patches_(moving.patches()),
      dipoles_(dipoles_of(moving)),
      nodes_(expected_nodes(patches_) + static_cast<double>(dipoles_.size())),
      size_(size),
      tolerance_(solver.tolerance.value_or(default_integral_tolerance)),
      summary_(summary),
      mapper_(fixed.mapper({.points = static_cast<double>(poses) * nodes_,
                            .wanted = {.b = true, .gradient = !dipoles_.empty()},
                            .solver = solver},
                           tolerance_, execution)) {}

std::size_t WrenchSums::poses_at_once() const { return static_cast<std::size_t>(1 + 1e6 / (nodes_ + 1)); }

/// A filament or a dipole that lies on a magnet has no normal of its own. It takes B from a point just outside.
template <class IsChosen>
void WrenchSums::step_outside(const FieldTargets& field, const IsChosen& is_chosen) {
    const double step = 1e-8 * std::min(fixed_.extent().diagonal(), size_);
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
    const FieldTargets around = evaluate_counted(mapper_, probes, {.b = true, .j = true}, sums, summary_);
    for (std::size_t k = 0; k < touching.size(); ++k) {
        const std::span<const Vec3> own = around.j.subspan(k * steps.size(), steps.size());
        const auto least =
            std::min_element(own.begin(), own.end(), [](auto& a, auto& b) { return moduli(a) < moduli(b); });
        field.b[touching[k]] = around.b[k * steps.size() + (least - own.begin())];
    }
}

/// B is logarithmic along the edges of other magnets, so a flat face is cut along those that it nearly touches.
std::vector<Patch> WrenchSums::patches_at(const geometry::RigidMotion& motion) {
    std::vector<Patch> patches;
    for (const Patch& at_rest : patches_) {
        const Patch patch = at_rest.moved(motion);
        const double reach = 0.02 * patch.extent().diagonal();
        const geometry::Extent around = patch.extent().grown(reach);
        const bool is_near = fixed_.has_magnet_within(around);
        may_touch_ |= is_near;
        if (is_near && patch.kind == Patch::Kind::flat_face) {
            append_cut_face(patch, fixed_.edges_within(around), reach, patches);
        } else {
            patches.push_back(patch);
        }
    }
    return patches;
}

std::vector<EstimatedWrench> WrenchSums::at(std::span<const Pose> poses) {
    may_touch_ = false;
    std::vector<std::vector<Patch>> patches;
    std::vector<Integrals::Job> jobs;
    patches.reserve(poses.size());
    jobs.reserve(poses.size());
    for (const Pose& pose : poses) jobs.push_back({patches.emplace_back(patches_at(pose.motion))});
    add_dipoles(poses, jobs);

    const auto integrand = [&](std::span<const Vec3> points, std::span<const PatchNode> nodes,
                               std::span<Estimate<6>> values) {
        const FieldTargets field = evaluate_counted(mapper_, points, {.b = true, .j = may_touch_}, sums_, summary_);
        if (may_touch_) step_outside(field, [&](std::size_t i) { return !nodes[i].patch->is_face(); });
        for (std::size_t i = 0; i < points.size(); ++i) {
            values[i] =
                density(nodes[i], field.b[i], may_touch_ ? field.j[i] : Vec3{}, points[i] - poses[nodes[i].job].pivot);
        }
    };
    std::vector<EstimatedWrench> wrenches;
    for (const Estimate<6>& total :
         Integrals::of(jobs, {integrand, wrench_size, &fixed_, tolerance_, mapper_.batch_points()})) {
        const auto& [fx, fy, fz, tx, ty, tz] = total.value;
        const double error = total.error == 0 ? 0 : total.error / scale_of(wrench_size(total.value), total.magnitude);
        wrenches.push_back({{{fx, fy, fz}, size_ * Vec3{tx, ty, tz}}, error});
    }
    mapper_.describe(summary_);
    return wrenches;
}

Estimate<6> WrenchSums::wrench(const Vec3& force, const Vec3& torque, double magnitude) const {
    const Vec3 scaled = (1 / size_) * torque;
    return {{force.x, force.y, force.z, scaled.x, scaled.y, scaled.z}, magnitude + moduli(scaled)};
}

/// `j` is the polarization of the other magnets at the node.
Estimate<6> WrenchSums::density(const PatchNode& node, Vec3 b, const Vec3& j, const Vec3& arm) const {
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

void WrenchSums::add_dipoles(std::span<const Pose> poses, std::span<Integrals::Job> jobs) {
    if (dipoles_.empty()) return;
    std::vector<Vec3> points;
    std::vector<Vec3> moments;
    for (std::size_t job = 0; job < jobs.size(); ++job) {
        const geometry::RigidMotion& motion = poses[job].motion;
        for (const BodyDipole& dipole : dipoles_) {
            points.push_back(motion.to_world(dipole.position));
            moments.push_back(motion.turn(dipole.moment));
        }
    }
    const FieldTargets field =
        evaluate_counted(mapper_, points, {.b = true, .j = true, .gradient = true}, sums_, summary_);
    step_outside(field, [](std::size_t) { return true; });
    for (std::size_t i = 0; i < points.size(); ++i) {
        const std::size_t job = i / dipoles_.size();
        if (field.singular[i] != 0) jobs[job].known.error = magnetic::infinity;
        const Vec3& m = moments[i];
        const Vec3 force = m.x * field.gradient[i][0] + m.y * field.gradient[i][1] + m.z * field.gradient[i][2];
        const Vec3 torque = cross(m, field.b[i]) + cross(points[i] - poses[job].pivot, force);
        jobs[job].known.add(wrench(force, torque, moduli(force)));
    }
}

}  // namespace fieldsweep::field

#include "host/field/integrals/poses.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/common/edit_distance.hpp"
#include "host/common/limits.hpp"
#include "host/field/integrals/patch_integrals.hpp"
#include "host/field/sources/models.hpp"
#include "host/field/sources/validate.hpp"

namespace fieldsweep::field {
namespace {

[[noreturn]] void refuse_unknown_body(std::span<const FieldSource> sources, const MovingBody& body) {
    std::vector<std::string> names;
    for (const FieldSource& source : sources) {
        if (!source.name.empty()) names.push_back(source.name);
    }
    const auto nearest = std::min_element(names.begin(), names.end(), [&](const auto& a, const auto& b) {
        return edit_distance(a, body.name) < edit_distance(b, body.name);
    });
    throw InputError(body.location, fmt::format("body: no source has the name {:?}; {}", body.name,
                                                names.empty() ? "give that name to each source of the body"
                                                              : fmt::format("did you mean {:?}?", *nearest)));
}

std::vector<FieldModel> softened(std::vector<FieldModel> models, double softening) {
    for (FieldModel& model : models) model.softening = softening;
    return models;
}

}  // namespace

Poses::Poses(std::span<const FieldSource> sources, const MovingBody& body) : body_(body) {
    const auto is_member = [&](const FieldSource& source) { return !body.name.empty() && source.name == body.name; };
    const auto first = std::find_if(sources.begin(), sources.end(), is_member);
    if (first == sources.end()) refuse_unknown_body(sources, body);
    for (const FieldSource& source : sources) {
        if (!is_member(source) || !std::holds_alternative<Harmonics>(source.shape)) continue;
        throw InputError(source.location,
                         fmt::format("a harmonic model has no currents or faces, so it cannot be part of "
                                     "the body {:?}; remove its name",
                                     body.name));
    }
    pivot_ = body.pivot.value_or(first->placement.position);
    if (body.poses.empty() || body.poses.size() > limits::poses) {
        throw InputError(body.location,
                         fmt::format("the body has {} poses; give from 1 to {}", body.poses.size(), limits::poses));
    }
    for (const Placement& pose : body.poses) {
        if (norm(pivot_) + norm(pose.position) + norm(pose.rotation) <= largest_value) continue;
        throw InputError(body.location, "the pivot or a pose is NaN or beyond 1e30; give finite values");
    }
}

geometry::RigidMotion Poses::motion(std::size_t pose) const {
    const Placement& own = body_.poses[pose];
    // In this order a body that is not turned is shifted exactly.
    const Vec3 swing = pivot_ - geometry::RigidMotion({{}, own.rotation}).turn(pivot_);
    return geometry::RigidMotion({own.position + swing, own.rotation});
}

std::string Poses::describe(std::size_t pose) const {
    const auto& [d, r] = body_.poses[pose];
    return fmt::format("dx = {:.9g}, dy = {:.9g}, dz = {:.9g} m and rx = {:.9g}, ry = {:.9g}, rz = {:.9g} degrees", d.x,
                       d.y, d.z, r.x, r.y, r.z);
}

FieldSide::FieldSide(std::vector<FieldSource> sources, const Execution& execution, double softening)
    : sources_(std::move(sources)), models_(softened(build_models(sources_, execution), softening)), layout_(models_) {}

std::vector<Patch> FieldSide::patches() const {
    return models_.empty() ? std::vector<Patch>() : patches_of(models_.back());
}

double FieldSide::operations() const {
    double count = 0;
    for (const FieldModel& model : models_) count += model.operations();
    return count;
}

Mapper FieldSide::mapper(MapPlan plan, double tolerance, const Execution& execution) {
    plan.solver.tolerance = std::max(1e-3 * tolerance, limits::least_field_tolerance);
    return {sources_, models_, plan, execution};
}

double expected_nodes(std::span<const Patch> patches) {
    double nodes = 0;
    for (const Patch& patch : patches) {
        nodes += patch.kind == Patch::Kind::filament ? 4
                 : patch.kind == Patch::Kind::ring   ? 32
                 : patch.is_face()                   ? 1000
                                                     : 4000;
    }
    return nodes;
}

double integral_tolerance(const FieldSolver& solver, const char* study) {
    validate_in_double(solver, study);
    return solver.tolerance.value_or(default_integral_tolerance);
}

void warn_of_shortfall(double reached, double tolerance, const std::string& what, const Execution& execution) {
    if (reached <= tolerance) return;
    execution.warn(
        fmt::format("{} reached {:.2g} by its own estimate, not the tolerance of {:.2g}; sources may cross or "
                    "cancel there, and otherwise raise the tolerance",
                    what, reached, tolerance));
}

}  // namespace fieldsweep::field

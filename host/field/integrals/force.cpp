#include "fieldsweep/force.hpp"

#include <fmt/core.h>

#include <numeric>

#include "host/field/integrals/wrench_sums.hpp"
#include "host/field/sources/plausibility.hpp"

namespace fieldsweep {
namespace field {
namespace {

std::vector<FieldSource> sources_where(std::span<const FieldSource> sources, const std::string& name, bool is_named) {
    std::vector<FieldSource> chosen;
    std::copy_if(sources.begin(), sources.end(), std::back_inserter(chosen),
                 [&](const FieldSource& source) { return (source.name == name) == is_named; });
    return chosen;
}

/// Action equals reaction, but for open currents and harmonic models.
bool obeys_reaction(const FieldSource& source) {
    const auto is_closed = [](const CurrentPath& path) { return path.points.front() == path.points.back(); };
    if (const auto* path = std::get_if<CurrentPath>(&source.shape)) return is_closed(*path);
    if (const auto* set = std::get_if<CoilSet>(&source.shape))
        return std::all_of(set->paths.begin(), set->paths.end(), is_closed);
    return !std::holds_alternative<Harmonics>(source.shape);
}

bool is_cheaper_by_reaction(const FieldSide& moving, const FieldSide& fixed) {
    constexpr double too_many_for_patches = 1e7;  // operations
    const auto cost = [](const FieldSide& over, const FieldSide& in) {
        double nodes = expected_nodes(over.patches());
        for (const FieldModel& model : over.models()) {
            nodes +=
                static_cast<double>(model.all<magnetic::PointDipole>().size() + model.all<magnetic::Ball>().size());
        }
        return nodes * in.operations();
    };
    return fixed.operations() < too_many_for_patches && cost(fixed, moving) < 0.5 * cost(moving, fixed);
}

/// The force is integrated over the body, or its reaction over the other sources. One may fail where the other is easy,
/// as when a wire or a tiny magnet lies on a face. Then the other is taken, and from there on it is tried first.
class ForceSweep {
public:
    ForceSweep(std::span<const FieldSource> sources, const MovingBody& body, const Execution& execution,
               const FieldSolver& solver)
        : body_(body),
          execution_(execution),
          solver_(solver),
          tolerance_(integral_tolerance(solver, "force")),
          poses_(sources, body),
          moving_(sources_where(sources, body.name, true), execution),
          fixed_(sources_where(sources, body.name, false), execution),
          has_reaction_(std::all_of(sources.begin(), sources.end(), obeys_reaction)),
          by_reaction_(has_reaction_ && is_cheaper_by_reaction(moving_, fixed_)) {}

    ForceResult run() && {
        for (std::size_t pose = 0; pose < poses_.size(); ++pose) refuse_overlap(pose);
        // Batches start small, so that little is lost if the first way is the wrong one.
        for (std::size_t first = 0; first < poses_.size(); first = result_.wrenches.size()) {
            std::vector<std::size_t> batch(
                std::min({first + 1, sums(by_reaction_).poses_at_once(), poses_.size() - first}));
            std::iota(batch.begin(), batch.end(), first);
            add_poses(batch);
            execution_.progress(1.0 * result_.wrenches.size() / poses_.size());
        }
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

    void add_poses(const std::vector<std::size_t>& batch) {
        const bool first_way = by_reaction_;
        std::vector<EstimatedWrench> found = wrenches(batch, first_way);
        for (std::size_t i = 0; i < batch.size(); ++i) {
            if (std::isinf(found[i].error)) {
                throw InputError(
                    body_.location,
                    fmt::format("at the pose {} of the body {:?}, a dipole and a filament or an edge overlap, where "
                                "the force is unbounded; move one",
                                poses_.describe(batch[i]), body_.name));
            }
            if (found[i].error > tolerance_ && has_reaction_) {
                const EstimatedWrench other = wrenches({batch[i]}, !first_way)[0];
                if (other.error <= tolerance_) by_reaction_ = !first_way;
                if (other.error < found[i].error) found[i] = other;
            }
            if (found[i].error > result_.estimated_error) {
                result_.estimated_error = found[i].error;
                worst_pose_ = batch[i];
            }
            result_.wrenches.push_back(found[i].wrench);
        }
    }

    /// The reaction is found in the axes in which the body is at rest.
    std::vector<EstimatedWrench> wrenches(const std::vector<std::size_t>& batch, bool by_reaction) {
        std::vector<WrenchSums::Pose> poses;
        for (const std::size_t pose : batch) {
            const geometry::RigidMotion motion = poses_.motion(pose);
            const Vec3 pivot = poses_.pivot(pose);
            poses.push_back({by_reaction ? motion.inverse() : motion, by_reaction ? motion.to_body(pivot) : pivot});
        }
        std::vector<EstimatedWrench> found = sums(by_reaction).at(poses);
        for (std::size_t i = 0; i < found.size() && by_reaction; ++i) {
            const auto [force, torque] = found[i].wrench;
            found[i].wrench = {-poses[i].motion.turn_back(force), -poses[i].motion.turn_back(torque)};
        }
        return found;
    }

    WrenchSums& sums(bool by_reaction) {
        std::optional<WrenchSums>& own = sums_[by_reaction ? 1 : 0];
        if (own) return *own;
        const double diagonal = moving_.layout().extent().diagonal();
        const double size = diagonal > 0 && std::isfinite(diagonal) ? diagonal : 1;  // a lone dipole has no size
        return own.emplace(by_reaction ? moving_ : fixed_, by_reaction ? fixed_ : moving_, poses_.size(), size, solver_,
                           result_.summary, execution_);
    }

    const MovingBody& body_;
    const Execution& execution_;
    FieldSolver solver_;
    double tolerance_;
    Poses poses_;
    FieldSide moving_;
    FieldSide fixed_;
    bool has_reaction_;
    bool by_reaction_;
    std::array<std::optional<WrenchSums>, 2> sums_;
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

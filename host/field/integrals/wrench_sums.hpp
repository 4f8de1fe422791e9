#pragma once

// The force and the torque on one set of sources in the field of another, which stands still.

#include "host/field/integrals/patch_integrals.hpp"
#include "host/field/integrals/poses.hpp"

namespace fieldsweep::field {

struct EstimatedWrench {
    Wrench wrench;
    double error;  ///< in the measure of the tolerance; infinite if a dipole lies on a singular point
};

class WrenchSums {
public:
    struct Pose {
        geometry::RigidMotion motion;
        Vec3 pivot;  ///< after the motion
    };

    struct BodyDipole {
        Vec3 position;
        Vec3 moment;  ///< A·m²
    };

    /// For about so many `poses`. A torque counts in the tolerance as a force at an arm of `size`. The references must
    /// outlive it, and `summary` gains its points and its method.
    WrenchSums(FieldSide& fixed, const FieldSide& moving, std::size_t poses, double size, const FieldSolver& solver,
               FieldSummary& summary, const Execution& execution);

    /// As many as make a good batch.
    [[nodiscard]] std::size_t poses_at_once() const;

    [[nodiscard]] std::vector<EstimatedWrench> at(std::span<const Pose> poses);

private:
    /// Its values are the force, and the torque over the size.
    using Integrals = PatchIntegrals<6>;

    [[nodiscard]] std::vector<Patch> patches_at(const geometry::RigidMotion& motion);
    [[nodiscard]] Estimate<6> wrench(const Vec3& force, const Vec3& torque, double magnitude) const;
    [[nodiscard]] Estimate<6> density(const PatchNode& node, Vec3 b, const Vec3& j, const Vec3& arm) const;
    void add_dipoles(std::span<const Pose> poses, std::span<Integrals::Job> jobs);

    template <class IsChosen>
    void step_outside(const FieldTargets& field, const IsChosen& is_chosen);

    const SourceLayout& fixed_;
    std::vector<Patch> patches_;
    std::vector<BodyDipole> dipoles_;
    double nodes_;  ///< expected at one pose
    double size_;
    double tolerance_;
    FieldSummary& summary_;
    Mapper mapper_;
    FieldSums sums_;
    bool may_touch_ = false;  ///< at some pose of the current batch
};

}  // namespace fieldsweep::field

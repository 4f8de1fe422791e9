#pragma once

// What force and inductance share.

#include <string>
#include <vector>

#include "fieldsweep/force.hpp"
#include "host/field/integrals/patches.hpp"
#include "host/field/integrals/source_layout.hpp"
#include "host/field/mapper.hpp"

namespace fieldsweep::field {

class Poses {
public:
    /// Throws InputError for a body that makes no sense. It must outlive this.
    Poses(std::span<const FieldSource> sources, const MovingBody& body);

    [[nodiscard]] std::size_t size() const { return body_.poses.size(); }
    [[nodiscard]] geometry::RigidMotion motion(std::size_t pose) const;
    [[nodiscard]] Vec3 pivot(std::size_t pose) const { return pivot_ + body_.poses[pose].position; }

    /// For a message: "dx = 0, dy = 0, dz = -0.003 m and rx = 0, ry = 0, rz = 0 degrees".
    [[nodiscard]] std::string describe(std::size_t pose) const;

private:
    const MovingBody& body_;
    Vec3 pivot_;
};

/// Some sources that stand still, as a field to integrate.
class FieldSide {
public:
    FieldSide(std::vector<FieldSource> sources, const Execution& execution, double softening = 0);

    [[nodiscard]] const SourceLayout& layout() const { return layout_; }
    [[nodiscard]] const std::vector<FieldModel>& models() const { return models_; }
    [[nodiscard]] std::vector<Patch> patches() const;

    /// Of B at one point.
    [[nodiscard]] double operations() const;

    /// It is valid while this is, and has not been moved. The tree aims far below the `tolerance` of the integrals,
    /// since they may cancel.
    [[nodiscard]] Mapper mapper(MapPlan plan, double tolerance, const Execution& execution);

private:
    std::vector<FieldSource> sources_;
    std::vector<FieldModel> models_;
    SourceLayout layout_;
};

/// A rough count of the nodes that patches take.
[[nodiscard]] double expected_nodes(std::span<const Patch> patches);

/// Throws InputError for a solver that does not suit `study`, and returns its tolerance.
[[nodiscard]] double integral_tolerance(const FieldSolver& solver, const char* study);

void warn_of_shortfall(double reached, double tolerance, const std::string& what, const Execution& execution);

}  // namespace fieldsweep::field

#pragma once

#include <span>
#include <vector>

#include "fieldsweep/field.hpp"
#include "host/field/sources/solid_harmonics.hpp"
#include "host/geometry/copies.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::field {

/// Validates `sources` and turns them into records. Each harmonic model gets a FieldModel of its own, since it may
/// have a quicker way than the direct sum, and all other sources share one. Sources without a field are left out.
[[nodiscard]] std::vector<FieldModel> build_models(std::span<const FieldSource> sources, const Execution& execution);

/// The frame of a body whose own `origin` is to be that of the record.
[[nodiscard]] magnetic::Frame frame_of(const geometry::RigidMotion& motion, const Vec3& origin = {});

/// A model of −∇ of `potential`, and of nothing else.
[[nodiscard]] FieldModel series_model(const SolidHarmonics& potential, double radius, const magnetic::Frame& frame);

/// The series of a model that holds nothing else, or null.
[[nodiscard]] const magnetic::Placed<magnetic::Series>* lone_series(const FieldModel& model);

}  // namespace fieldsweep::field

#pragma once

#include <span>

#include "fieldsweep/field.hpp"
#include "kernels/field/evaluator.hpp"

namespace fieldsweep::field {

// Within these no product in a formula overflows.
inline constexpr double smallest_size = 1e-15;
inline constexpr double largest_size = 1e15;
inline constexpr double largest_value = 1e30;  ///< of a coordinate, a current or a polarization

/// Throws InputError for a source that makes no sense. Whether a mesh is closed is found when its edges are listed.
void validate(const FieldSource& source);

void validate(const FieldSolver& solver);

/// The same for a `study` that needs double precision.
void validate_in_double(const FieldSolver& solver, const char* study);

/// Throws InputError for a source that lacks a wanted potential.
void validate(std::span<const FieldSource> sources, const WantedSums& wanted);

[[nodiscard]] bool carries_current(const FieldSource& source);

/// Throws InputError for a point that makes no sense. `first` is the index of the first, for the message.
void validate(std::span<const Vec3> points, Coordinates coordinates, std::size_t first);

}  // namespace fieldsweep::field

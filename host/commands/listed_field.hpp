#pragma once

// The command `field` for a program that holds Cartesian points and takes the results in its own arrays, so that
// neither is copied into a table.

#include <span>
#include <string>

#include "fieldsweep/field.hpp"
#include "host/io/table_layout.hpp"

namespace fieldsweep::commands {

/// That of the command's table. Throws InputError if such points cannot have these quantities.
[[nodiscard]] io::TableLayout listed_field_layout(const PreparedSources& sources, const FieldQuantities& quantities);

/// Fills `arrays`, and returns the command's report.
[[nodiscard]] std::string map_listed_points(const PreparedSources& sources, std::span<const Vec3> points,
                                            const FieldArrays& arrays, const Execution& execution,
                                            const FieldSolver& solver);

}  // namespace fieldsweep::commands

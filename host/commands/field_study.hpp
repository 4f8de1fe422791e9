#pragma once

// What the commands field, force, inductance and lines share.

#include <string>
#include <vector>

#include "host/commands/session.hpp"
#include "host/io/cases/field.hpp"

namespace fieldsweep::commands {

/// Fills in the report, and the summary "3 sources `what` on the CPU".
void report_field_study(Session& session, const FieldSummary& summary, std::size_t sources, const std::string& what);

/// A table that starts with the six columns of the pose, and has their sweeps as its axes.
[[nodiscard]] io::TableLayout pose_layout(std::string title, const io::PoseSweeps& sweeps);

[[nodiscard]] std::vector<double> pose_cells(const Placement& pose);

}  // namespace fieldsweep::commands

#pragma once

// What the commands of the device models share.

#include <functional>
#include <string>

#include "fieldsweep/magnetics.hpp"
#include "host/commands/session.hpp"

namespace fieldsweep::commands {

/// Loads the case and runs `study` on it. A model's errors and warnings start with a key, whose file and line this
/// adds.
void run_machine_study(Session& session, const std::function<void(Session&, const io::CaseFile&)>& study);

/// Opens the table of a model that holds all its results in memory, and so refuses a sweep that is too long for that.
io::TableWriter& open_machine_table(Session& session, io::TableLayout layout);

[[nodiscard]] io::CrossSection drawn(FieldSection section, std::string title);

}  // namespace fieldsweep::commands

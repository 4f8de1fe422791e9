#pragma once

#include "fieldsweep/field.hpp"
#include "host/field/direct_sums.hpp"
#include "host/field/point_cursor.hpp"

namespace fieldsweep::field {

/// map_field(), with the assumptions of `auto` open to tests.
FieldSummary map(std::span<const FieldSource> sources, PointCursor points,
                 const std::function<void(const FieldBatch&)>& receive, const Execution& execution,
                 const CostModel& costs = {});

}  // namespace fieldsweep::field

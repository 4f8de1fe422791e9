#pragma once

#include "fieldsweep/field.hpp"
#include "host/geometry/rigid_motion.hpp"

namespace fieldsweep::geometry {

/// Calls `use(motion, scale)` for each copy of a source or, if it has none, once for the source itself.
template <class Use>
void for_each_copy(const FieldSource& source, const Use& use) {
    const RigidMotion whole(source.placement);
    if (source.copies.empty()) use(whole, 1.0);
    for (const SourceCopy& copy : source.copies) use(whole.after(RigidMotion(copy.placement)), copy.scale);
}

}  // namespace fieldsweep::geometry

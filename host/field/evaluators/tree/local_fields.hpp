#pragma once

#include "host/field/evaluators/tree/source_tree.hpp"

namespace fieldsweep::field {

/// Adds the wanted sums of the local expansion of `box` at `targets`, which lie in its sphere.
void add_local_field(const SourceTree& sources, const Expansions& locals, std::size_t box, const FieldTargets& targets,
                     const Workers& workers);

}  // namespace fieldsweep::field

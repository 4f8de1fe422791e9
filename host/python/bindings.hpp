#pragma once

// The parts of the module fieldsweep._core. python/fieldsweep/_core.pyi describes what each adds to it.

#include <nanobind/nanobind.h>

namespace fieldsweep::python {

void bind_commands(nanobind::module_& module);
void bind_currents(nanobind::module_& module);
void bind_sources(nanobind::module_& module);
void bind_tables(nanobind::module_& module);

}  // namespace fieldsweep::python

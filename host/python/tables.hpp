#pragma once

#include <memory>
#include <string>

#include "host/io/table_layout.hpp"

namespace fieldsweep::python {

/// All that is needed, beside the numbers, to write a command's table in any of its formats.
struct Layout {
    std::string command;
    std::shared_ptr<const io::TableLayout> table;
};

}  // namespace fieldsweep::python

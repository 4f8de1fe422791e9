#pragma once

// The rows that place the copies of a source.

#include <array>
#include <functional>
#include <istream>
#include <memory>
#include <vector>

#include "fieldsweep/field.hpp"
#include "host/io/quantity.hpp"
#include "host/io/text.hpp"

namespace fieldsweep::io {

inline constexpr std::array<const char*, 7> copy_columns{"x", "y", "z", "rx", "ry", "rz", "scale"};
using CopyRow = std::array<double, copy_columns.size()>;
inline constexpr CopyRow default_copy_row{0, 0, 0, 0, 0, 0, 1};

inline constexpr const char* copy_width_advice =
    "a copy has 3, 6 or 7 numbers; give x, y, z, then perhaps rx, ry, rz, then perhaps scale";

[[nodiscard]] constexpr bool is_copy_width(std::size_t count) { return count == 3 || count == 6 || count == 7; }

[[nodiscard]] constexpr Quantity copy_quantity(std::size_t column) {
    return column < 3 ? Quantity::length : column < 6 ? Quantity::angle : Quantity::number;
}

[[nodiscard]] constexpr SourceCopy copy_of(const CopyRow& row) {
    return {{{row[0], row[1], row[2]}, {row[3], row[4], row[5]}}, row[6]};
}

/// Throws InputError if they are too many.
void check_copy_count(std::size_t count, const Location& location);

/// The table is opened twice: first to see which columns it has.
[[nodiscard]] std::vector<SourceCopy> parse_copy_table(const std::function<LineReader()>& open,
                                                       const Execution& execution);
[[nodiscard]] std::vector<SourceCopy> parse_npy_copies(std::shared_ptr<std::istream> bytes, const std::string& name);

}  // namespace fieldsweep::io

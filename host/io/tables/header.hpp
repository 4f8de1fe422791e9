#pragma once

// The cells of a delimited line, and the meaning of those in a header.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/table_reader.hpp"

namespace fieldsweep::io {

/// Trimmed and unquoted, without the empty cells at the end. The separator ' ' stands for any run of blanks;
/// with it, '#' begins a comment.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells);

/// Where a wanted column stands in the file.
struct FoundColumn {
    std::size_t cell = 0;
    std::optional<Unit> unit;
};

struct TableHeader {
    std::size_t layout = 0;
    char separator = ',';
    std::size_t cell_count = 0;
    std::vector<FoundColumn> columns;  ///< in the layout's order
};

/// `line` as the header of the first of `layouts` that it completes. A header that is nearly right, but for a unit or
/// a repeated name, leaves the reason in `fault`.
[[nodiscard]] std::optional<TableHeader> match_header(std::string_view line, const std::vector<ColumnLayout>& layouts,
                                                      std::string& fault);

/// `text` without the brackets round it: "[mm]" gives "mm".
[[nodiscard]] std::string_view without_brackets(std::string_view text);

}  // namespace fieldsweep::io

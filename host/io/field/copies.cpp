#include "host/io/field/copies.hpp"

#include <fmt/core.h>

#include <fstream>

#include "fieldsweep/field_io.hpp"
#include "host/common/limits.hpp"
#include "host/io/strings.hpp"
#include "host/io/table_reader.hpp"

namespace fieldsweep {
namespace io {
namespace {

ColumnLayout copy_layout(const std::vector<std::size_t>& columns) {
    ColumnLayout layout;
    for (const std::size_t column : columns) layout.push_back({copy_columns[column], copy_quantity(column)});
    return layout;
}

/// A header may name any of the optional columns. Without one, their number tells.
std::vector<std::size_t> columns_present(LineReader lines) {
    std::vector<ColumnLayout> layouts{copy_layout({0, 1, 2})};
    for (std::size_t column = 3; column < copy_columns.size(); ++column)
        layouts.push_back(copy_layout({0, 1, 2, column}));
    const TableReader table(std::move(lines), layouts, {}, copy_columns.size() - 3);
    std::vector<std::size_t> columns{0, 1, 2};
    for (std::size_t column = 3; column < copy_columns.size(); ++column) {
        if (table.headings().empty() ? !table.cell(column).empty() : table.first_row_as(column - 2).has_value())
            columns.push_back(column);
    }
    if (table.headings().empty() && (!is_copy_width(columns.size()) || columns.back() + 1 != columns.size())) {
        throw InputError(table.location(), std::string(copy_width_advice) + ", or name the columns");
    }
    return columns;
}

}  // namespace

void check_copy_count(std::size_t count, const Location& location) {
    if (count <= limits::copied_records) return;
    throw InputError(location,
                     fmt::format("there are more than the limit of {} copies; use fewer", limits::copied_records));
}

std::vector<SourceCopy> parse_copy_table(const std::function<LineReader()>& open, const Execution& execution) {
    const std::vector<std::size_t> columns = columns_present(open());
    TableReader table(open(), {copy_layout(columns)}, execution);
    if (table.headings().size() > columns.size()) {
        std::vector<std::string> used;
        used.reserve(columns.size());
        for (const std::size_t column : columns) used.emplace_back(copy_columns[column]);
        execution.warn(Location{table.location().file}.annotate(
            fmt::format("only the columns {} are used; a copy is turned by rx, ry and rz, and its strength is scale",
                        list_words(used, "and"))));
    }
    std::vector<SourceCopy> copies;
    CopyRow row = default_copy_row;
    for (std::vector<double> cells(columns.size()); table.next(cells);) {
        for (std::size_t i = 0; i < columns.size(); ++i) row[columns[i]] = cells[i];
        copies.push_back(copy_of(row));
        if (copies.size() > limits::copied_records) check_copy_count(copies.size(), table.location());
    }
    return copies;
}

}  // namespace io

std::vector<SourceCopy> read_copies(const std::filesystem::path& path, const Execution& execution) {
    if (io::extension_of(path) != ".npy") return io::parse_copy_table([&] { return io::LineReader(path); }, execution);
    static_cast<void>(io::InputFile(path));  // for its message if the file cannot be read
    return io::parse_npy_copies(std::make_shared<std::ifstream>(path, std::ios::binary), path.string());
}

}  // namespace fieldsweep

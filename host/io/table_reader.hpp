#pragma once

// Numeric tables as people save them: a title or comments above the header, names in any case with units as in x_mm,
// x (mm), x [mm], x/mm or a row of their own, commas, semicolons, tabs or blanks between the cells, decimal commas,
// quotes, blank rows, and further columns, which are ignored.
//
//     TableReader table(path, {{{"x", Quantity::length}, {"y", Quantity::length}, {"z", Quantity::length}},
//                              {{"r", Quantity::length}, {"theta", Quantity::angle}, {"phi", Quantity::angle}}});
//     const bool spherical = table.layout() == 1;
//     for (std::array<double, 3> row; table.next(row);) use(row, table.location());

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fieldsweep/error.hpp"
#include "host/io/quantity.hpp"
#include "host/io/text.hpp"

namespace fieldsweep::io {

struct WantedColumn {
    std::string names;  ///< in lower case, without a unit; alternatives are separated by blanks: "latitude lat"
    Quantity quantity = Quantity::number;
    std::optional<double> blank;  ///< the value of an empty cell, if one is allowed
};

/// Columns that belong together. A file without a header is taken to have exactly those of the first layout.
using ColumnLayout = std::vector<WantedColumn>;

/// Streams rows, so the file may be of any size. Every fault is an InputError with the file and the line.
class TableReader {
public:
    /// Finds the header, and in it the first of `layouts` that is complete.
    TableReader(const std::filesystem::path& path, const std::vector<ColumnLayout>& layouts);
    TableReader(LineReader lines, const std::vector<ColumnLayout>& layouts);
    TableReader(TableReader&&) noexcept;
    TableReader& operator=(TableReader&&) noexcept;
    ~TableReader();

    /// The index of the layout that was found.
    [[nodiscard]] std::size_t layout() const;

    /// Whether the header gave a unit to this column of the layout. If not, its numbers come out as written.
    [[nodiscard]] bool has_unit(std::size_t column) const;

    /// Fills `row` with the layout's columns, finite and in base units. False after the last row; a table with no row
    /// at all is refused.
    bool next(std::span<double> row);

    /// Of the row last given.
    [[nodiscard]] Location location() const;

private:
    class Parser;
    std::unique_ptr<Parser> parser_;
};

}  // namespace fieldsweep::io

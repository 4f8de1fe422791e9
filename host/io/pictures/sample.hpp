#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "host/io/pictures/plots.hpp"
#include "host/io/table_layout.hpp"

namespace fieldsweep::io {

/// The rows of a table that its picture shows, gathered as they stream past: a grid over at most two axes, thinned if
/// it is finer than a picture could be.
class TableSample {
public:
    /// Throws InputError if there would be too many.
    explicit TableSample(const TableLayout& layout);

    void add(std::span<const double> rows);

    [[nodiscard]] const TableLayout& layout() const { return layout_; }
    [[nodiscard]] std::size_t size() const { return cells_.size() / layout_.columns.size(); }

    [[nodiscard]] std::span<const double> cells() const { return cells_; }

    /// The axes that vary, with the counts that were kept: none, the fast one, or the slow one and then the fast.
    /// There are none if the rows were not those that the layout promised.
    [[nodiscard]] std::vector<SweepAxis> axes() const;

    /// `count` rows of a column, `stride` apart.
    [[nodiscard]] Series series(std::string_view column, std::size_t first, std::size_t count,
                                std::size_t stride = 1) const;
    [[nodiscard]] Series series(std::string_view column) const { return series(column, 0, size()); }

private:
    const TableLayout& layout_;
    std::vector<SweepAxis> axes_;
    std::vector<std::size_t> strides_;
    std::size_t rows_seen_ = 0;
    std::vector<double> cells_;
};

/// The picture of a table.
[[nodiscard]] Drawing draw_table(const TableSample& sample);

/// The field of `sample`, if its two axes span a plane.
[[nodiscard]] std::optional<FieldMap> field_slice(const TableSample& sample);

/// For a table with Picture::lines.
void add_traced_lines(Drawing& page, const TableSample& sample);

/// An axis with no more values than this gives a curve for each.
inline constexpr std::size_t most_curves = 8;

}  // namespace fieldsweep::io

#pragma once

// The table of a field map, for every command that writes one:
//
//     FieldRows rows(session.open_table(field_layout(table, "Magnetic field")), table);
//     map_field(sources, table.points, std::ref(rows), session.execution());

#include <string>
#include <vector>

#include "fieldsweep/field.hpp"
#include "host/io/field/points.hpp"
#include "host/io/table_writer.hpp"

namespace fieldsweep::io {

/// Positions and B; for points that are not Cartesian, their own coordinates and components; with `shows_epochs` the
/// epoch of each; the kept columns; and last the `quantities`.
[[nodiscard]] TableLayout field_layout(const PointTable& points, std::string title, bool shows_epochs = false,
                                       const FieldQuantities& quantities = {});

/// Writes batches to a table that has the field_layout() of `points`.
class FieldRows {
public:
    FieldRows(TableWriter& table, const PointTable& points, bool shows_epochs = false)
        : table_(table), coordinates_(points.points.coordinates), data_(points.rows), shows_epochs_(shows_epochs) {}

    void operator()(const FieldBatch& batch);

private:
    TableWriter& table_;
    Coordinates coordinates_;
    std::shared_ptr<const RowData> data_;
    bool shows_epochs_;
    std::vector<double> rows_;
};

/// .vtk for field lines: a polyline for each, or a cloud of vertices for a section.
[[nodiscard]] TableFormat vtk_lines_format();

/// .vtk, for ParaView: a structured grid if the points are a grid, and otherwise a cloud of vertices.
[[nodiscard]] TableFormat vtk_format();

}  // namespace fieldsweep::io

#pragma once

// The table of a field map, for every command that writes one:
//
//     FieldRows rows(session.open_table(field_layout(points, "Magnetic field")));
//     map_field(sources, points, std::ref(rows), session.execution());

#include <string>
#include <vector>

#include "fieldsweep/field.hpp"
#include "host/io/table_writer.hpp"

namespace fieldsweep::io {

/// Positions and B, and for spherical or geodetic points their own coordinates and components.
[[nodiscard]] TableLayout field_layout(const FieldPoints& points, std::string title);

/// Writes batches to a table that has a field_layout().
class FieldRows {
public:
    explicit FieldRows(TableWriter& table) : table_(table) {}

    void operator()(const FieldBatch& batch);

private:
    TableWriter& table_;
    std::vector<double> rows_;
};

/// .vtk, for ParaView: a structured grid if the points are a grid, and otherwise a cloud of vertices.
[[nodiscard]] TableFormat vtk_format();

}  // namespace fieldsweep::io

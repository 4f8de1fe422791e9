#pragma once

// What a table of results holds, and how it is drawn.

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fieldsweep/mesh.hpp"
#include "fieldsweep/vec3.hpp"

namespace fieldsweep::io {

struct Column {
    std::string name;                ///< in the header: "frequency_hz"
    std::string label;               ///< in a picture: "Frequency"
    std::string unit;                ///< "Hz", "deg", "dBsm", "N·m" or none. A picture adds a prefix where that helps.
    bool rounded = false;            ///< to 10⁻⁶ in text, as suits dB and phases
    std::vector<std::string> words;  ///< if there are any, a cell is an index into them, and text shows the word
    bool is_copied = false;          ///< from an input file, by points.keep
};

/// One of the nested loops that make the rows.
struct SweepAxis {
    std::string column;
    std::size_t count = 1;
};

/// A source of a field, to be outlined in its slice.
struct DrawnBody {
    std::vector<std::array<Vec3, 3>> triangles;  ///< a closed surface
    std::vector<std::vector<Vec3>> filaments;    ///< one of a single point is a dipole
};

/// The columns of a vector field. Over two swept axes that span a plane, its picture is a slice with field lines; over
/// one axis it is that of Picture::values.
struct FieldColumns {
    std::array<std::string, 3> position{"x_m", "y_m", "z_m"};
    std::array<std::string, 3> vector{"bx_t", "by_t", "bz_t"};
    std::string label = "|B|";
    std::function<std::vector<DrawnBody>()> bodies;  ///< may be empty; called only if a slice is drawn
    std::vector<std::string> further;                ///< the columns of other quantities, which are drawn below
};

/// Rows of line, s_m, x_m, y_m and z_m, drawn in projection or as the dots of a Poincaré section.
struct LineColumns {
    std::optional<double> section_phi;               ///< degrees
    std::function<std::vector<DrawnBody>()> bodies;  ///< called only if a picture is drawn
};

/// The target of an RCS sweep, drawn small above its curves.
struct DrawnTarget {
    Mesh mesh;
    std::vector<std::array<Vec3, 2>> wires;
    std::vector<Vec3> radar;  ///< directions, in the order of the sweep
};

/// A solution on triangles in a plane, drawn as flux lines over the outline of its regions, coloured by |B|.
struct CrossSection {
    std::string title;
    std::string x_label = "x";
    std::string y_label = "y";
    std::vector<std::array<double, 2>> nodes;  ///< m
    std::vector<std::array<std::uint32_t, 3>> triangles;
    std::vector<int> regions;                         ///< of each triangle; an outline runs where they differ
    std::vector<std::array<double, 2>> flux_density;  ///< T, of each triangle

    /// At each node, A or ρA, whose contours are the flux lines. If it is empty, they are traced along B.
    std::vector<double> flux_function;
    std::optional<std::array<double, 4>> window;  ///< the part to show: least x, least y, most x, most y
};

/// With one axis swept the picture is a line plot, polar for decibels over a whole turn. With two it
/// is a family of lines if one has few values, and otherwise a heat map. Any further axis is held at its first value.
struct Picture {
    /// The columns to draw; those of one unit share a line plot. By default, all that are not axes.
    std::vector<std::string> values;

    /// The column to draw lines against, in the order of the rows, in place of the fastest axis: for a hysteresis
    /// loop, or rows that are no sweep.
    std::string against;

    /// If set, the decimal year of each row, against which the curves of a track are drawn.
    std::shared_ptr<const std::vector<double>> epochs;

    bool shows_direction = false;  ///< arrows along the curves follow the order of the rows

    std::optional<FieldColumns> field;
    std::optional<LineColumns> lines;
    std::function<DrawnTarget()> target;  ///< may be empty; called only if a picture is drawn

    /// If set, `values` are the columns of a square matrix whose rows follow the one axis, and this names its entries.
    std::string matrix;

    /// If set, this is drawn above the curves. It is called after the last row, and only if a picture is wanted.
    std::function<CrossSection()> cross_section;
};

struct TableLayout {
    std::string title;
    std::vector<Column> columns;

    /// Slowest first, so that the product of the counts is the number of rows. Empty if the rows are no sweep.
    std::vector<SweepAxis> axes;
    Picture picture;

    /// Throws std::logic_error if there is no such column.
    [[nodiscard]] std::size_t index_of(std::string_view column) const;

    /// The product of the axes' counts.
    [[nodiscard]] double swept_rows() const;
};

}  // namespace fieldsweep::io

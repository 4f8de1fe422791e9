#pragma once

// Each function lengthens the page by one plot.

#include <string>
#include <vector>

#include "host/io/pictures/panel.hpp"
#include "host/io/table_layout.hpp"

namespace fieldsweep::io {

/// Numbers with a name and a unit.
struct Series {
    std::string label;
    std::string unit;
    std::vector<double> values;
};

/// A NaN in either list breaks the line.
struct Curve {
    std::string name;
    std::vector<double> x;
    std::vector<double> y;
};

struct LinePlot {
    Series x;  ///< its values are not used, nor are those of y
    Series y;
    std::vector<Curve> curves;
    std::string family;            ///< what tells the curves apart, if their names do not say
    bool shows_direction = false;  ///< arrows follow the order of the points
    Range shared;                  ///< of y in other plots, which its scale covers too
};

/// How far below its peak a level in decibels is still shown.
inline constexpr double decibel_depth = 60;

/// Colours from the palette of Okabe and Ito, which the colour-blind can tell apart, and dashes for print in grey.
[[nodiscard]] Pen curve_pen(std::size_t curve);

void add_line_plot(Drawing& page, const LinePlot& plot, double height);

/// x is an angle in degrees, anticlockwise from the right; but a polar angle θ runs clockwise from the top.
void add_polar_plot(Drawing& page, const LinePlot& plot);

/// `shade` has a value for each of `x` and each of `y`, with x varying faster. The axes may be uneven and in any order.
struct HeatMap {
    Series x;
    Series y;
    Series shade;
    bool has_numbered_cells = false;  ///< so that its ticks are whole numbers
    Range shared;                     ///< of the shade in other maps, which its scale covers too
};

void add_heat_map(Drawing& page, const HeatMap& map, double height);

struct SlicePlane {
    Vec3 across;
    Vec3 up;
    const char* across_label;
    const char* up_label;
    Vec3 origin;  ///< any point of the plane
};

using PlanePoint = std::array<double, 2>;
using PlaneSegment = std::array<PlanePoint, 2>;

struct BodyOutlines {
    std::vector<PlaneSegment> cut;     ///< where the plane cuts a body or holds a filament
    std::vector<PlaneSegment> beside;  ///< of a body that it misses, the parallel section through its middle
    std::vector<PlanePoint> dots;      ///< where a filament crosses it
};

/// What is within `tolerance` of the plane is in it.
[[nodiscard]] BodyOutlines outlines_in(const SlicePlane& plane, const std::vector<DrawnBody>& bodies, double tolerance);

/// A field over triangles in a plane, given at the nodes of `section` or else by its own flux_density.
struct FieldMap {
    CrossSection section;
    std::vector<std::array<double, 3>> at_nodes;  ///< T: along x, along y, and out of the plane
    std::string label = "|B|";
    BodyOutlines bodies;
};

void add_field_map(Drawing& page, const FieldMap& map);

}  // namespace fieldsweep::io

#pragma once

#include <limits>
#include <vector>

#include "host/io/pictures/drawing.hpp"

namespace fieldsweep::io {

/// A field at the middle of each pixel, by rows from the top.
struct FieldRaster {
    struct Sample {
        Point direction;  ///< in the picture; zero where there is no field line
        double magnitude = std::numeric_limits<double>::quiet_NaN();
    };

    int width = 0;
    int height = 0;
    std::vector<Sample> samples = std::vector<Sample>(static_cast<std::size_t>(width) * height);
};

/// Lines along the field about `spacing` pixels apart, and an arrowhead on each. They show its direction only.
[[nodiscard]] std::vector<Polyline> trace_field_lines(const FieldRaster& field, double spacing);

}  // namespace fieldsweep::io

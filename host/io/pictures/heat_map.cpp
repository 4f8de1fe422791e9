#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/io/pictures/plots.hpp"

namespace fieldsweep::io {
namespace {

constexpr double shaded_decibels = 50;

/// Equal cells along one side of a heat map, and which value of the sweep each shows.
struct CellRow {
    Range range;
    std::vector<std::size_t> source;
};

CellRow cells_along(const std::vector<double>& values) {
    std::vector<std::size_t> order(values.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return values[a] < values[b]; });
    const auto sorted = [&](std::size_t i) { return values[order[i]]; };
    const std::size_t last = order.size() - 1;
    const double step = (sorted(last) - sorted(0)) / static_cast<double>(last);
    CellRow row{{sorted(0) - step / 2, sorted(last) + step / 2}, order};

    bool even = true;
    for (std::size_t i = 0; i <= last; ++i) even = even && std::abs(sorted(i) - sorted(0) - i * step) <= 0.01 * step;
    if (even) return row;

    constexpr std::size_t fine_cells = 1000;
    row.source.clear();
    for (std::size_t cell = 0, nearest = 0; cell < fine_cells; ++cell) {
        const double middle = std::lerp(row.range.least, row.range.most, (cell + 0.5) / fine_cells);
        while (nearest < last && sorted(nearest + 1) - middle < middle - sorted(nearest)) ++nearest;
        row.source.push_back(order[nearest]);
    }
    return row;
}

}  // namespace

void add_heat_map(Drawing& page, const HeatMap& map, double height) {
    const CellRow across = cells_along(map.x.values);
    const CellRow up = cells_along(map.y.values);
    Range range = map.shared;
    range.add(map.shade.values);
    if (is_decibels(map.shade.unit)) range.least = std::max(range.least, range.most - shaded_decibels);
    // Rounding errors on the other side of zero do not make a map signed.
    const double reach = std::max(-range.least, range.most);
    const bool is_signed =
        !is_decibels(map.shade.unit) && std::min(-range.least, range.most) > 1e-6 * reach && !range.empty();
    if (is_signed) range = {-reach, reach};
    const ColourMap colours = is_signed ? ColourMap::diverging : ColourMap::dark_to_light;
    const Axis shade(map.shade.label, map.shade.unit, range);

    // Two lengths make an image, which must not be stretched.
    const bool is_image = map.x.unit == "m" && map.y.unit == "m" && across.range.span() > 0 && up.range.span() > 0;
    const Box frame = is_image ? add_scaled_frame_box(page, across.range.span(), up.range.span())
                               : add_frame_box(page, map_width, height);
    const Axis::Spacing spacing = map.has_numbered_cells ? Axis::Spacing::whole_numbers : Axis::Spacing::linear;
    const Panel panel{
        frame, {map.x.label, map.x.unit, across.range, spacing}, {map.y.label, map.y.unit, up.range, spacing}};
    Bitmap bitmap{static_cast<int>(across.source.size()), static_cast<int>(up.source.size())};
    for (int row = 0; row < bitmap.height; ++row) {
        for (int column = 0; column < bitmap.width; ++column) {
            const std::size_t i = across.source[column];
            const std::size_t j = up.source[bitmap.height - 1 - row];
            const std::size_t cell = j * map.x.values.size() + i;
            bitmap.at(column, row) = colour_at(colours, shade.share(map.shade.values[cell]));
        }
    }
    page.shapes.emplace_back(HeatMapImage{panel.box, std::move(bitmap)});
    draw_frame(page, panel);
    draw_colour_bar(page, panel.box, shade, colours);
}

}  // namespace fieldsweep::io

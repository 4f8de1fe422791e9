// The lines of `fieldsweep lines` in projection, or the dots of a Poincaré section.

#include <algorithm>
#include <cmath>

#include "host/geometry/rigid_motion.hpp"
#include "host/geometry/spatial/extent.hpp"
#include "host/io/field/line_rows.hpp"
#include "host/io/pictures/sample.hpp"

namespace fieldsweep::io {
namespace {

using SpaceLine = std::vector<Vec3>;
using PlaneLine = std::vector<PlanePoint>;

std::vector<PlaneLine> projected(const std::vector<SpaceLine>& lines, const SlicePlane& plane) {
    std::vector<PlaneLine> flat;
    for (const SpaceLine& line : lines) {
        PlaneLine& own = flat.emplace_back();
        for (const Vec3& point : line) own.push_back({dot(point, plane.across), dot(point, plane.up)});
    }
    return flat;
}

/// Filaments are projected as the lines are, and other bodies are cut by the plane.
std::vector<PlaneLine> source_marks(std::vector<DrawnBody> bodies, const SlicePlane& plane, double tolerance) {
    std::vector<SpaceLine> filaments;
    for (DrawnBody& body : bodies) {
        for (SpaceLine& filament : std::exchange(body.filaments, {})) filaments.push_back(std::move(filament));
    }
    std::vector<PlaneLine> marks = projected(filaments, plane);
    const BodyOutlines outlines = outlines_in(plane, bodies, tolerance);
    for (const auto* segments : {&outlines.cut, &outlines.beside}) {
        for (const auto& [from, to] : *segments) marks.push_back({from, to});
    }
    return marks;
}

void add_projection(Drawing& page, const SlicePlane& plane, const std::vector<PlaneLine>& lines,
                    std::vector<PlaneLine> marks, bool as_dots) {
    std::array<Range, 2> ranges;
    const auto include = [&](const std::vector<PlaneLine>& all) {
        for (const PlaneLine& line : all) {
            for (const PlanePoint& point : line) {
                for (const int axis : {0, 1}) ranges[axis].add(point[axis]);
            }
        }
    };
    include(lines);
    const double size = std::max({ranges[0].span(), ranges[1].span(), 1e-9});
    // Sources far from the lines would leave them no room.
    const auto is_far = [&](const PlanePoint& p) {
        return std::max({ranges[0].least - p[0], p[0] - ranges[0].most, ranges[1].least - p[1],
                         p[1] - ranges[1].most}) > size;
    };
    std::erase_if(marks, [&](const PlaneLine& mark) { return std::any_of(mark.begin(), mark.end(), is_far); });
    include(marks);
    for (Range& range : ranges) {
        const double margin = std::max(0.04 * size, 0.5 * (0.3 * size - range.span()));
        range = {range.least - margin, range.most + margin};
    }

    const Panel panel{add_scaled_frame_box(page, ranges[0].span(), ranges[1].span()),
                      {plane.across_label, "m", ranges[0]},
                      {plane.up_label, "m", ranges[1]}};
    const auto draw = [&](const PlaneLine& line, const Pen& pen, bool is_dotted) {
        Strokes strokes{pen};
        for (const auto& [x, y] : line) {
            if (is_dotted || strokes.lines.empty()) strokes.lines.emplace_back();
            strokes.lines.back().push_back(panel.place(x, y));
        }
        page.shapes.emplace_back(std::move(strokes));
    };
    draw_grid(page, panel);
    for (const PlaneLine& mark : marks) draw(mark, {{150, 150, 150}, mark.size() == 1 ? 7 : 1.5}, false);
    for (std::size_t i = 0; i < lines.size(); ++i) {
        draw(lines[i], {curve_pen(i).colour, as_dots || lines[i].size() == 1 ? 2.2 : 1.1}, as_dots);
    }
    draw_frame(page, panel);
}

}  // namespace

void add_traced_lines(Drawing& page, const TableSample& sample) {
    const LineColumns& columns = *sample.layout().picture.lines;
    const std::size_t width = sample.layout().columns.size();
    const std::size_t first_coordinate = sample.layout().index_of("x_m");
    std::vector<SpaceLine> lines;
    geometry::Extent extent;
    for (const std::vector<std::size_t>& rows : rows_of_lines(sample.cells(), width)) {
        SpaceLine& line = lines.emplace_back();
        for (const std::size_t row : rows) {
            const std::span<const double> at = sample.cells().subspan(row * width + first_coordinate, 3);
            extent.add(line.emplace_back(Vec3{at[0], at[1], at[2]}));
        }
    }
    if (lines.empty()) return add_caption(page, "No line has a point to show", 13);
    if (columns.section_phi) {
        const auto [sine, cosine] = geometry::sincos_degrees(*columns.section_phi);
        const SlicePlane plane{{cosine, sine, 0}, {0, 0, 1}, "ρ", "z", {}};
        return add_projection(page, plane, projected(lines, plane), {}, true);
    }

    // Each plane lacks one axis. The view along the shortest comes first, and a second shows lines that are not flat.
    const Vec3 size = extent.most - extent.least;
    std::array<std::pair<double, SlicePlane>, 3> views{{{size.y, {{1, 0, 0}, {0, 0, 1}, "x", "z", extent.centre()}},
                                                        {size.z, {{1, 0, 0}, {0, 1, 0}, "x", "y", extent.centre()}},
                                                        {size.x, {{0, 1, 0}, {0, 0, 1}, "y", "z", extent.centre()}}}};
    std::stable_sort(views.begin(), views.end(), [](auto& a, auto& b) { return a.first < b.first; });
    const std::vector<DrawnBody> bodies = columns.bodies ? columns.bodies() : std::vector<DrawnBody>();
    for (const auto& [depth, plane] : std::span(views).first(views[0].first > 0.02 * norm(size) ? 2 : 1)) {
        add_projection(page, plane, projected(lines, plane), source_marks(bodies, plane, 1e-6 * norm(size)), false);
    }
}

}  // namespace fieldsweep::io

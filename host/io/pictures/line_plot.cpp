#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/geometry/rigid_motion.hpp"
#include "host/io/pictures/plots.hpp"

namespace fieldsweep::io {
namespace {

Range shown_range(const LinePlot& plot) {
    Range range = plot.shared;
    for (const Curve& curve : plot.curves) range.add(curve.y);
    if (!is_decibels(plot.y.unit) || range.empty()) return range;
    // A level that is constant but for the error of the method should look constant.
    const double margin = std::max(0.0, 1 - range.span() / 2);
    return {std::max(range.least, range.most - decibel_depth) - margin, range.most + margin};
}

/// A sweep such as 1, 10, 100, 1000 has most of its values in the first tenth of its span.
Axis::Spacing spacing_for(const std::vector<double>& values, const Range& range) {
    const auto early = std::count_if(values.begin(), values.end(), [&](double x) { return x <= range.most / 10; });
    const bool geometric =
        range.least > 0 && range.most >= 100 * range.least && 2 * static_cast<std::size_t>(early) >= values.size();
    return geometric ? Axis::Spacing::logarithmic : Axis::Spacing::linear;
}

/// Of the points within a quarter of a pixel in x, only the ends and the extremes can be seen.
Polyline thinned(const Polyline& line) {
    Polyline kept;
    for (auto start = line.begin(); start != line.end();) {
        const auto end = std::find_if(start, line.end(), [&](Point p) { return std::abs(p.x - start->x) > 0.25; });
        const auto [low, high] = std::minmax_element(start, end, [](Point a, Point b) { return a.y < b.y; });
        if (end - start > 4) {
            kept.insert(kept.end(), {*start, *std::min(low, high), *std::max(low, high), *(end - 1)});
        } else {
            kept.insert(kept.end(), start, end);
        }
        start = end;
    }
    return kept;
}

/// Arrowheads at even distances along a line.
std::vector<Polyline> arrowheads(const Polyline& line) {
    constexpr int count = 9;
    const auto length_of = [&](std::size_t i) {
        return std::hypot(line[i].x - line[i - 1].x, line[i].y - line[i - 1].y);
    };
    double total = 0;
    for (std::size_t i = 1; i < line.size(); ++i) total += length_of(i);
    std::vector<Polyline> heads;
    double travelled = 0;
    for (std::size_t i = 1; i < line.size() && total > 0; travelled += length_of(i++)) {
        const auto next = [&] { return (static_cast<double>(heads.size()) + 0.5) * total / count - travelled; };
        while (next() < length_of(i)) {
            const Point along = 1 / length_of(i) * (line[i] - line[i - 1]);
            const Point across{-along.y, along.x};
            const Point tip = line[i - 1] + next() * along;
            heads.push_back({tip - 9 * along + 4.5 * across, tip, tip - 9 * along - 4.5 * across});
        }
    }
    return heads;
}

void draw_curves(Drawing& page, const LinePlot& plot, const std::function<Point(double, double)>& place, bool closed) {
    constexpr std::size_t most_dots = 25;
    for (std::size_t c = 0; c < plot.curves.size(); ++c) {
        const Curve& curve = plot.curves[c];
        Strokes strokes{curve_pen(c), {{}}};
        Strokes dots{{strokes.pen.colour, 5}};
        for (std::size_t i = 0; i < curve.x.size(); ++i) {
            if (std::isfinite(curve.x[i]) && std::isfinite(curve.y[i])) {
                strokes.lines.back().push_back(place(curve.x[i], curve.y[i]));
                if (curve.x.size() <= most_dots) dots.lines.push_back({strokes.lines.back().back()});
            } else if (!strokes.lines.back().empty()) {
                strokes.lines.emplace_back();
            }
        }
        Polyline& first = strokes.lines.front();
        if (closed && strokes.lines.size() == 1 && !first.empty()) first.push_back(first.front());
        if (plot.shows_direction) page.shapes.emplace_back(Strokes{{strokes.pen.colour, 1.8}, arrowheads(first)});
        for (Polyline& line : strokes.lines) line = thinned(line);
        page.shapes.emplace_back(std::move(strokes));
        page.shapes.emplace_back(std::move(dots));
    }
}

void add_curve_legend(Drawing& page, const LinePlot& plot) {
    std::vector<LegendEntry> entries;
    for (const Curve& curve : plot.curves) {
        const std::string text = plot.family.empty() ? curve.name : plot.family + " = " + curve.name;
        entries.push_back({text, curve_pen(entries.size())});
    }
    if (entries.size() > 1) add_legend(page, entries);
}

}  // namespace

Pen curve_pen(std::size_t curve) {
    static const std::vector<Pen> pens{{{0, 114, 178}, 1.6},         {{213, 94, 0}, 1.6, 7, 4},
                                       {{0, 158, 115}, 1.6, 1, 3.5}, {{204, 121, 167}, 1.6, 14, 4},
                                       {{230, 159, 0}, 1.6, 3, 4},   {{0, 0, 0}, 1},
                                       {{86, 180, 233}, 2.2},        {{110, 110, 110}, 1.6, 7, 8}};
    return pens[curve % pens.size()];
}

void add_line_plot(Drawing& page, const LinePlot& plot, double height) {
    Range along;
    for (const Curve& curve : plot.curves) along.add(curve.x);
    add_curve_legend(page, plot);
    const Panel panel{add_frame_box(page, 676, height),
                      Axis(plot.x.label, plot.x.unit, along, spacing_for(plot.curves.front().x, along)),
                      Axis(plot.y.label, plot.y.unit, shown_range(plot)).round_out(static_cast<int>(height / 48))};
    draw_grid(page, panel);
    draw_curves(
        page, plot, [&](double x, double y) { return panel.place(x, y); }, false);
    draw_frame(page, panel);
}

void add_polar_plot(Drawing& page, const LinePlot& plot) {
    constexpr double radius = 240;
    constexpr int rings = 5;
    add_curve_legend(page, plot);
    const Point centre{page.width / 2, page.height + radius + 32};
    page.height = centre.y + radius + 32;
    const bool is_from_the_pole = plot.x.label.ends_with("θ");
    const auto at = [&](double degrees, double distance) {
        const geometry::SineCosine turn = geometry::sincos_degrees(is_from_the_pole ? 90 - degrees : degrees);
        return centre + distance * Point{turn.cosine, -turn.sine};
    };
    const Axis level = Axis(plot.y.label, plot.y.unit, shown_range(plot)).round_out(rings);

    Strokes grid{grid_pen};
    const auto circle = [&](double size) {
        Polyline points;
        for (int degrees = 0; degrees <= 360; degrees += 2) points.push_back(at(degrees, size));
        return points;
    };
    for (const Tick& tick : level.ticks(rings)) grid.lines.push_back(circle(tick.share * radius));
    for (int degrees = 0; degrees < 360; degrees += 30) {
        grid.lines.push_back({centre, at(degrees, radius)});
        page.shapes.emplace_back(Label{fmt::format("{}°", degrees), at(degrees, radius + 20) + Point{0, 4}});
    }
    page.shapes.emplace_back(std::move(grid));
    page.shapes.emplace_back(Strokes{{}, {circle(radius)}});
    draw_curves(
        page, plot, [&](double x, double y) { return at(x, radius * level.share(y)); }, true);
    for (const Tick& tick : level.ticks(rings)) {
        page.shapes.emplace_back(Label{tick.text, at(is_from_the_pole ? 15 : 75, tick.share * radius) + Point{-4, 13},
                                       Label::Anchor::middle, 11});
    }
    add_caption(page, fmt::format("{} against {}", level.title(), plot.x.label), 13);
    page.height += 10;
}

}  // namespace fieldsweep::io

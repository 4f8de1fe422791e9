#include "host/io/pictures/mesh_picture.hpp"

#include <algorithm>

#include "host/common/format.hpp"
#include "host/geometry/mesh/measures.hpp"
#include "host/io/pictures/font.hpp"

namespace fieldsweep::io {
namespace {

constexpr double view_pixels = 2;  // of the shaded bitmap, to one of the page

Colour blend(Colour from, Colour to, double share) {
    const auto mix = [&](double a, double b) { return static_cast<std::uint8_t>(std::lround(a + share * (b - a))); };
    return {mix(from.red, to.red), mix(from.green, to.green), mix(from.blue, to.blue)};
}

/// A parallel projection that fills a box of the page, drawn with a depth buffer.
class MeshView {
public:
    MeshView(const Box& box, const Vec3& towards_eye, const Vec3& up, const std::vector<Vec3>& points)
        : box_(box),
          eye_(geometry::unit(towards_eye)),
          right_(geometry::unit(cross(up, eye_))),
          up_(cross(eye_, right_)),
          bitmap_{static_cast<int>(view_pixels * box.width), static_cast<int>(view_pixels * box.height)},
          depths_(bitmap_.pixels.size(), -geometry::Extent::far) {
        constexpr double margin = 100;  // pixels, for the axes and the scale bar
        geometry::Extent extent;
        for (const Vec3& point : points) extent.add(turned(point));
        centre_ = extent.centre();
        const Vec3 size = extent.grown(1e-3 * extent.diagonal()).most - extent.least;
        scale_ = std::min((bitmap_.width - margin) / size.x, (bitmap_.height - 1.6 * margin) / size.y);
    }

    void shade(const Mesh& mesh) {
        const Vec3 light = geometry::unit(eye_ + 0.55 * up_ - 0.35 * right_);
        for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
            const auto [a, b, c] = geometry::corners(mesh, i);
            const double lit = std::abs(dot(geometry::unit(cross(b - a, c - a)), light));
            fill({projected(a), projected(b), projected(c)}, blend({84, 96, 112}, {222, 229, 237}, lit));
        }
    }

    void mark(const MeshMarks& marks) {
        for (const auto& [from, to] : marks.segments) {
            const Vec3 start = projected(from);
            const Vec3 way = projected(to) - start;
            const int steps = 1 + static_cast<int>(std::hypot(way.x, way.y));
            for (int step = 0; step <= steps; ++step)
                dab(start + 1.0 * step / steps * way, from == to ? 3 : 1, marks.colour);
        }
    }

    void add_to(Drawing& page) const {
        page.shapes.emplace_back(HeatMapImage{box_, bitmap_});
        page.shapes.emplace_back(Strokes{{{200, 200, 200}},
                                         {{{box_.left, box_.top},
                                           {box_.right(), box_.top},
                                           {box_.right(), box_.bottom()},
                                           {box_.left, box_.bottom()},
                                           {box_.left, box_.top}}}});
        add_axes(page);
        add_scale_bar(page);
    }

private:
    [[nodiscard]] Vec3 turned(const Vec3& v) const { return {dot(v, right_), -dot(v, up_), dot(v, eye_)}; }

    /// In pixels of the bitmap, with z towards the eye.
    [[nodiscard]] Vec3 projected(const Vec3& point) const {
        return scale_ * (turned(point) - centre_) + Vec3{bitmap_.width / 2.0, bitmap_.height / 2.0 - 20, 0};
    }

    [[nodiscard]] double& depth_at(int x, int y) { return depths_[static_cast<std::size_t>(y) * bitmap_.width + x]; }

    /// Its sides are drawn darker, unless it is so small that they would hide it.
    void fill(const std::array<Vec3, 3>& corners, Colour colour) {
        const auto turn = [](const Vec3& a, const Vec3& b, const Vec3& c) { return cross(b - a, c - a).z; };
        const double area = turn(corners[0], corners[1], corners[2]);
        if (area == 0) return;
        const double edge_shade =
            std::clamp(norm(cross(corners[1] - corners[0], corners[2] - corners[0])) / 150, 0.0, 0.5);
        const geometry::Extent extent = geometry::extent_around(corners);
        for (int y = std::max(0, static_cast<int>(extent.least.y)); y < std::min<double>(bitmap_.height, extent.most.y);
             ++y) {
            for (int x = std::max(0, static_cast<int>(extent.least.x));
                 x < std::min<double>(bitmap_.width, extent.most.x); ++x) {
                double depth = 0;
                double inset = geometry::Extent::far;
                for (std::size_t k = 0; k < 3 && inset >= 0; ++k) {
                    const Vec3& from = corners.at((k + 1) % 3);
                    const Vec3& to = corners.at((k + 2) % 3);
                    const double weight = turn(from, to, {x + 0.5, y + 0.5, 0}) / area;
                    depth += weight * corners.at(k).z;
                    inset = std::min(inset, weight * std::abs(area) / std::hypot(to.x - from.x, to.y - from.y));
                }
                if (inset < 0 || depth <= depth_at(x, y)) continue;
                depth_at(x, y) = depth;
                bitmap_.at(x, y) = blend(colour, ink, edge_shade * std::max(0.0, 1 - inset));
            }
        }
    }

    void dab(const Vec3& place, int radius, Colour colour) {
        constexpr double leeway = 12;  // pixels of depth by which a mark may lie under the surface that it is on
        const Colour faint = blend(colour, {205, 212, 222}, 0.7);
        const auto column = static_cast<int>(place.x);
        const auto row = static_cast<int>(place.y);
        for (int y = std::max(0, row - radius); y <= std::min(bitmap_.height - 1, row + radius); ++y) {
            for (int x = std::max(0, column - radius); x <= std::min(bitmap_.width - 1, column + radius); ++x) {
                const double away = std::hypot(x - column, y - row);
                if (away > radius + 0.5) continue;
                if (place.z + leeway >= depth_at(x, y)) {
                    bitmap_.at(x, y) = colour;
                    covered_.at(static_cast<std::size_t>(y) * bitmap_.width + x) = true;
                } else if (away <= radius / 2.0 + 0.5 &&
                           !covered_.at(static_cast<std::size_t>(y) * bitmap_.width + x)) {
                    bitmap_.at(x, y) = faint;
                }
            }
        }
    }

    void add_axes(Drawing& page) const {
        constexpr double length = 22;
        const Point origin{box_.left + 42, box_.bottom() - 24};
        for (const auto& [name, axis] : {std::pair("x", Vec3{1, 0, 0}), {"y", {0, 1, 0}}, {"z", {0, 0, 1}}}) {
            const Point way{turned(axis).x, turned(axis).y};
            if (std::hypot(way.x, way.y) < 0.1) continue;
            page.shapes.emplace_back(Strokes{{ink, 1.3}, {{origin, origin + length * way}}});
            page.shapes.emplace_back(Label{name, origin + (length + 9) * way + Point{0, 3.5}});
        }
    }

    /// One, two or five times a power of ten, and at most a third of the view.
    void add_scale_bar(Drawing& page) const {
        const double most = bitmap_.width / 3.0 / scale_;
        const double decade = std::pow(10.0, std::floor(std::log10(most)));
        const double metres = decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
        const Point end{box_.right() - 14, box_.bottom() - 12};
        const Point start = end - Point{metres * scale_ / view_pixels, 0};
        page.shapes.emplace_back(Strokes{{ink, 1.3}, {{start - Point{0, 4}, start, end, end - Point{0, 4}}}});
        page.shapes.emplace_back(Label{format_quantity(metres, "m"), 0.5 * (start + end) - Point{0, 6}});
    }

    Box box_;
    Vec3 eye_;
    Vec3 right_;
    Vec3 up_;
    Bitmap bitmap_;
    std::vector<double> depths_;
    std::vector<bool> covered_ = std::vector<bool>(depths_.size());  ///< by a mark in front
    Vec3 centre_;
    double scale_ = 1;  ///< pixels of the bitmap to a metre
};

constexpr Vec3 slanted_view{1, -1.25, 0.85};

/// The radar's directions on a sphere round the target. Close neighbours are joined, one that stands alone is a dot,
/// and the first has a tick towards the target.
MeshMarks radar_path(const std::vector<Vec3>& directions, const geometry::Extent& target) {
    constexpr double radius = 0.6;  // of the target's diagonal
    const auto at = [&](std::size_t i, double distance) {
        return target.centre() + distance * target.diagonal() * directions[i];
    };
    const auto joins_next = [&](std::size_t i) {
        return i + 1 < directions.size() && norm(directions[i + 1] - directions[i]) < 0.2;
    };
    MeshMarks path{"radar", {213, 94, 0}, {{at(0, radius), at(0, 0.42)}}};
    for (std::size_t i = 0; i < directions.size(); ++i) {
        if (joins_next(i)) {
            path.segments.push_back({at(i, radius), at(i + 1, radius)});
        } else if (i == 0 || !joins_next(i - 1)) {
            path.segments.push_back({at(i, radius), at(i, radius)});
        }
    }
    return path;
}

}  // namespace

void add_target_view(Drawing& page, const DrawnTarget& target) {
    std::vector<Vec3> points = target.mesh.vertices;
    for (const auto& wire : target.wires) points.insert(points.end(), wire.begin(), wire.end());
    const MeshMarks path = radar_path(target.radar, geometry::extent_around(points));
    for (const auto& segment : path.segments) points.insert(points.end(), segment.begin(), segment.end());

    const Box box{page.width / 2 - 170, page.height + 6, 340, 210};
    MeshView view(box, slanted_view, {0, 0, 1}, points);
    view.shade(target.mesh);
    view.mark({"wires", ink, target.wires});
    view.mark(path);
    view.add_to(page);
    page.shapes.emplace_back(
        Strokes{{path.colour, 1.5}, {{{box.right() + 10, box.top + 10}, {box.right() + 28, box.top + 10}}}});
    page.shapes.emplace_back(Label{"the radar's path", {box.right() + 34, box.top + 14}, Label::Anchor::start});
    page.height = box.bottom() + 8;
}

Drawing draw_mesh(const Mesh& mesh, const std::vector<MeshMarks>& marks, const std::string& title) {
    Drawing page{title, 980, 670};
    page.shapes.emplace_back(Label{title, {10, 24}, Label::Anchor::start, 15});
    std::vector<Vec3> points = mesh.vertices;
    for (const MeshMarks& kind : marks) {
        for (const auto& segment : kind.segments) points.insert(points.end(), segment.begin(), segment.end());
    }
    const auto add_view = [&](const Box& box, const Vec3& towards_eye, const Vec3& up) {
        MeshView view(box, towards_eye, up, points);
        view.shade(mesh);
        for (const MeshMarks& kind : marks) view.mark(kind);
        view.add_to(page);
    };
    add_view({10, 36, 680, 600}, slanted_view, {0, 0, 1});
    add_view({690, 36, 280, 200}, {0, 0, 1}, {0, 1, 0});
    add_view({690, 236, 280, 200}, {0, -1, 0}, {0, 0, 1});
    add_view({690, 436, 280, 200}, {1, 0, 0}, {0, 0, 1});

    Point at{14, 653};
    for (const MeshMarks& kind : marks) {
        if (kind.segments.empty()) continue;
        const bool dots = kind.segments[0][0] == kind.segments[0][1];
        page.shapes.emplace_back(dots ? Strokes{{kind.colour, 6}, {{at + Point{8, 0}}}}
                                      : Strokes{{kind.colour, 2}, {{at, at + Point{16, 0}}}});
        page.shapes.emplace_back(Label{kind.name, at + Point{22, 4}, Label::Anchor::start});
        at.x += 44 + text_width(kind.name, 12);
    }
    return page;
}

}  // namespace fieldsweep::io

// Evenly spaced streamlines after Jobard and Lefer: each new line starts one spacing beside an old one, and ends
// where it comes within half a spacing of any.

#include "host/io/pictures/field_lines.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>

namespace fieldsweep::io {
namespace {

double length_of(Point v) { return std::sqrt(v.x * v.x + v.y * v.y); }

class LineTracer {
public:
    LineTracer(const FieldRaster& field, double spacing)
        : field_(field),
          spacing_(spacing),
          columns_(static_cast<int>(field.width / spacing) + 3),
          cells_(columns_ * (static_cast<int>(field.height / spacing) + 3)) {}

    std::vector<Polyline> trace_all() {
        spread_from({field_.width / 2.0, field_.height / 2.0});
        const int stride = static_cast<int>(spacing_);
        for (int y = stride / 2; y < field_.height; y += stride) {
            for (int x = stride / 2; x < field_.width; x += stride) spread_from({x + 0.5, y + 0.5});
        }
        return std::move(lines_);
    }

private:
    static constexpr double step = 1.5;

    /// The unit direction, interpolated between pixels.
    [[nodiscard]] std::optional<Point> direction(Point p) const {
        if (!(p.x >= 0.5 && p.y >= 0.5 && p.x < field_.width - 0.5 && p.y < field_.height - 0.5)) return {};
        const int x = static_cast<int>(p.x - 0.5);
        const int y = static_cast<int>(p.y - 0.5);
        Point sum;
        for (int corner = 0; corner < 4; ++corner) {
            const FieldRaster::Sample& sample = field_.samples[(y + corner / 2) * field_.width + x + corner % 2];
            if (std::isnan(sample.magnitude)) return {};
            const double weight = std::abs(p.x - x - 1.5 + corner % 2) * std::abs(p.y - y - 1.5 + (corner >> 1));
            sum = sum + weight * sample.direction;
        }
        const double size = length_of(sum);
        return size > 0 && std::isfinite(size) ? std::optional((1 / size) * sum) : std::nullopt;
    }

    [[nodiscard]] int cell_of(Point p) const {
        return (static_cast<int>(p.y / spacing_) + 1) * columns_ + static_cast<int>(p.x / spacing_) + 1;
    }

    [[nodiscard]] bool is_near_line(Point p, double distance) const {
        for (int neighbour = 0; neighbour < 9; ++neighbour) {
            for (const Point taken : cells_[cell_of(p) + (neighbour / 3 - 1) * columns_ + neighbour % 3 - 1]) {
                if (length_of(taken - p) < distance) return true;
            }
        }
        return false;
    }

    /// Whether `p` is close to `line`, apart from its two ends, where a line begins or is still being drawn.
    [[nodiscard]] bool crowds(const Polyline& line, Point p) const {
        const auto margin = static_cast<std::size_t>(spacing_ / step);
        for (std::size_t i = margin; i + margin < line.size(); i += 2) {
            if (length_of(line[i] - p) < spacing_ / 2) return true;
        }
        return false;
    }

    /// Follows the field from `seed`, forwards for `sense` 1 and backwards for -1, by the midpoint rule. A line that
    /// comes back to the seed is closed there, and a spiral ends where it meets itself or its `other_half`.
    [[nodiscard]] Polyline follow(Point seed, double sense, const Polyline& other_half) const {
        const std::size_t longest = 3 * static_cast<std::size_t>(field_.width + field_.height);
        Polyline line{seed};
        bool has_left = false;
        while (line.size() < longest) {
            const std::optional<Point> first = direction(line.back());
            const std::optional<Point> middle =
                first ? direction(line.back() + sense * step / 2 * *first) : std::nullopt;
            if (!middle || first->x * middle->x + first->y * middle->y < 0) break;
            const Point next = line.back() + sense * step * *middle;
            if (!direction(next) || is_near_line(next, spacing_ / 2) || crowds(line, next) || crowds(other_half, next))
                break;
            const double from_seed = length_of(next - seed);
            if (has_left && from_seed < 2 * step) {
                line.push_back(seed);
                break;
            }
            if (line.size() > 4 && length_of(next - line[line.size() - 4]) < step) break;  // it has run into a pole
            has_left = has_left || from_seed > 3 * step;
            line.push_back(next);
        }
        return line;
    }

    [[nodiscard]] Polyline line_through(Point seed) const {
        Polyline line = follow(seed, 1, {});
        if (line.size() > 1 && length_of(line.back() - seed) == 0) return line;
        const Polyline before = follow(seed, -1, line);
        line.insert(line.begin(), before.rbegin(), before.rend() - 1);
        return line;
    }

    void spread_from(Point start) {
        for (std::deque<Point> seeds{start}; !seeds.empty(); seeds.pop_front()) {
            if (!direction(seeds.front()) || is_near_line(seeds.front(), 0.97 * spacing_)) continue;
            const Polyline line = line_through(seeds.front());
            if (static_cast<double>(line.size()) * step < 2 * spacing_) continue;
            for (std::size_t i = 0; i < line.size(); ++i) {
                cells_[cell_of(line[i])].push_back(line[i]);
                if (i % 4 != 1) continue;
                const Point along = (spacing_ / step) * (line[i] - line[i - 1]);
                seeds.push_back(line[i] + Point{along.y, -along.x});
                seeds.push_back(line[i] + Point{-along.y, along.x});
            }
            keep(line);
        }
    }

    void keep(const Polyline& line) {
        Polyline& drawn = lines_.emplace_back();
        for (std::size_t i = 0; i + 1 < line.size(); i += 2) drawn.push_back(line[i]);
        drawn.push_back(line.back());

        const Point tip = line[line.size() / 2];
        const Point back = (-5.5 / step) * (tip - line[line.size() / 2 - 1]);
        const Point wing = 0.45 * Point{back.y, -back.x};
        lines_.push_back({tip + back + wing, tip, tip + back - wing});
    }

    const FieldRaster& field_;
    double spacing_;
    int columns_;
    std::vector<std::vector<Point>> cells_;  ///< the points of the lines so far, with an empty border
    std::vector<Polyline> lines_;
};

}  // namespace

std::vector<Polyline> trace_field_lines(const FieldRaster& field, double spacing) {
    return LineTracer(field, spacing).trace_all();
}

}  // namespace fieldsweep::io

// Chooses the plots that suit a table's sweep.

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <numeric>

#include "host/io/pictures/mesh_picture.hpp"
#include "host/io/pictures/sample.hpp"

namespace fieldsweep::io {
namespace {

constexpr std::size_t most_plots = 16;

/// Drops the torques if in SI units they are all negligible beside the forces, and the reverse. They are then zero by
/// symmetry, and a plot would show only rounding noise.
void drop_negligible_force_or_torque(const TableSample& sample, std::vector<std::string>& names) {
    constexpr double negligible = 1e-12;
    const auto unit_of = [&](const std::string& name) {
        return sample.layout().columns[sample.layout().index_of(name)].unit;
    };
    const auto peak_in = [&](std::string_view unit) {
        double peak = 0;
        for (const std::string& name : names) {
            if (unit_of(name) != unit) continue;
            for (const double value : sample.series(name).values) peak = std::max(peak, std::abs(value));
        }
        return peak;
    };
    const double force = peak_in("N");
    const double torque = peak_in("N·m");
    const auto drop = [&](std::string_view unit) {
        std::erase_if(names, [&](const std::string& name) { return unit_of(name) == unit; });
    };
    if (force < negligible * torque) drop("N");
    if (torque < negligible * force) drop("N·m");
}

/// The columns to draw, without levels that are too faint to be seen beside the others, such as an exact zero.
std::vector<std::string> drawn_columns(const TableSample& sample) {
    const TableLayout& layout = sample.layout();
    std::vector<std::string> names = layout.picture.values;
    for (const Column& column : layout.columns) {
        const auto is_its_axis = [&](const SweepAxis& axis) { return axis.column == column.name; };
        const bool is_input =
            column.name == layout.picture.against || std::any_of(layout.axes.begin(), layout.axes.end(), is_its_axis);
        if (layout.picture.values.empty() && !is_input && column.words.empty()) names.push_back(column.name);
    }
    const auto peak_level = [&](const std::string& name) {
        Range range;
        if (is_decibels(layout.columns[layout.index_of(name)].unit)) range.add(sample.series(name).values);
        return range;
    };
    double peak = Range{}.most;
    for (const std::string& name : names) peak = std::max(peak, peak_level(name).most);
    std::erase_if(names, [&](const std::string& name) {
        const Range level = peak_level(name);
        return !level.empty() && level.most < peak - decibel_depth;
    });
    drop_negligible_force_or_torque(sample, names);
    return names;
}

/// The values of the axes that the picture holds fixed.
std::string fixed_values(const TableSample& sample) {
    std::string text;
    for (const SweepAxis& axis : sample.layout().axes) {
        const Series series = sample.series(axis.column);
        const auto differs = [&](double value) { return value != series.values.front(); };
        if (series.values.empty() || std::any_of(series.values.begin(), series.values.end(), differs)) continue;
        text +=
            (text.empty() ? "" : ",  ") + series.label + " = " + value_with_unit(series.values.front(), series.unit);
        if (axis.count > 1) text += " (the first of " + std::to_string(axis.count) + ")";
    }
    return text;
}

/// The name of an axis that several columns of this unit share.
std::string shared_label(const std::string& unit) {
    static const std::map<std::string, std::string> names{
        {"dBsm", "RCS"},     {"T", "Flux density"}, {"A/m", "Field strength"}, {"Wb", "Flux"},
        {"N", "Force"},      {"N·m", "Torque"},     {"A", "Current"},          {"m", "Length"},
        {"H", "Inductance"}, {"T/m", "Gradient"},   {"T·m", "Potential"},      {"deg", "Angle"}};
    const auto found = names.find(unit);
    return found == names.end() ? "Value" : found->second;
}

/// The time of each row of a track, if all have one: as the year or, over less than two years, from the first row on.
std::optional<Series> track_times(const TableSample& sample) {
    const std::shared_ptr<const std::vector<double>>& epochs = sample.layout().picture.epochs;
    if (!epochs || epochs->size() != sample.size()) return {};
    Range span;
    span.add(*epochs);
    if (!(span.span() > 0) || std::any_of(epochs->begin(), epochs->end(), [](double t) { return std::isnan(t); }))
        return {};
    if (span.span() >= 2) return Series{"Year", "", *epochs};

    namespace calendar = std::chrono;
    const auto day_of = [](double epoch) {
        const auto start = [](double year) {
            return static_cast<double>(
                calendar::sys_days(calendar::year(static_cast<int>(year)) / 1 / 1).time_since_epoch().count());
        };
        const double year = std::floor(epoch);
        return std::lerp(start(year), start(year + 1), epoch - year);
    };
    constexpr double rounding = 1e-8;  // days
    const double first_day = std::floor(day_of(span.least) + rounding);
    const calendar::year_month_day date{calendar::sys_days(calendar::days(static_cast<int>(first_day)))};
    const bool in_hours = day_of(span.most) - first_day <= 3;
    Series times{fmt::format("{} from {}-{:02}-{:02} 00:00", in_hours ? "Hours" : "Days", static_cast<int>(date.year()),
                             static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()))};
    for (const double epoch : *epochs) times.values.push_back((day_of(epoch) - first_day) * (in_hours ? 24 : 1));
    return times;
}

/// Says so if there are more plots than a page takes.
void note_left_out(Drawing& page, std::size_t plots) {
    if (plots > most_plots) add_caption(page, fmt::format("The first {} of {} plots", most_plots, plots), 12);
}

/// Which rows make each curve.
class CurveCutter {
public:
    explicit CurveCutter(const TableSample& sample) : sample_(sample), length_(sample.size()) {
        const std::vector<SweepAxis> axes = sample.axes();
        const std::string& against = sample.layout().picture.against;
        abscissa_ = against.empty() && !axes.empty() ? axes.back().column : against;
        if (axes.size() < 2) return;

        // The axis with fewer values gives the family, unless that is the abscissa asked for.
        const bool fast_is_family = against.empty() ? axes[1].count < axes[0].count : against == axes[0].column;
        family_ = axes[fast_is_family ? 1 : 0];
        if (against.empty()) abscissa_ = axes[fast_is_family ? 0 : 1].column;
        length_ = sample.size() / family_->count;
        stride_ = fast_is_family ? family_->count : 1;
    }

    /// With a family each column has a plot of its own; without, the columns of one unit share one.
    [[nodiscard]] std::vector<LinePlot> plots(const std::vector<std::string>& columns) const {
        std::vector<LinePlot> result;
        for (const std::string& column : columns) {
            const Series y = sample_.series(column, 0, 0);
            // Twelve columns make two plots of six.
            const std::size_t alike = std::count_if(columns.begin(), columns.end(), [&](const std::string& other) {
                return sample_.series(other, 0, 0).unit == y.unit;
            });
            const std::size_t plots = (alike + most_curves - 1) / most_curves;
            const auto can_share = [&](const LinePlot& plot) {
                return !family_ && plot.y.unit == y.unit && plot.curves.size() * plots < alike;
            };
            auto plot = std::find_if(result.begin(), result.end(), can_share);
            if (plot == result.end())
                plot = result.insert(
                    plot, {.x = x_of(0), .y = y, .shows_direction = sample_.layout().picture.shows_direction});
            if (family_) {
                add_family(*plot, column);
            } else {
                plot->curves.push_back(curve(column, 0, y.label));
                if (plot->curves.size() > 1) plot->y.label = shared_label(y.unit);
            }
        }
        return result;
    }

private:
    [[nodiscard]] Series x_of(std::size_t first) const {
        if (!abscissa_.empty()) return sample_.series(abscissa_, first, length_, stride_);
        if (std::optional<Series> times = track_times(sample_)) return std::move(*times);
        Series rows{"Row", "", std::vector<double>(length_)};
        std::iota(rows.values.begin(), rows.values.end(), 1);
        return rows;
    }

    /// A sweep given as a list may be in any order, but a curve `against` a column follows the rows.
    [[nodiscard]] Curve curve(const std::string& column, std::size_t first, std::string name) const {
        Curve result{std::move(name), x_of(first).values, sample_.series(column, first, length_, stride_).values};
        if (!sample_.layout().picture.against.empty() || std::is_sorted(result.x.begin(), result.x.end()))
            return result;
        std::vector<std::pair<double, double>> points;
        points.reserve(length_);
        for (std::size_t i = 0; i < length_; ++i) points.emplace_back(result.x[i], result.y[i]);
        std::stable_sort(points.begin(), points.end(), [](auto& a, auto& b) { return a.first < b.first; });
        for (std::size_t i = 0; i < length_; ++i) std::tie(result.x[i], result.y[i]) = points[i];
        return result;
    }

    /// Of too large a family, some evenly spaced members.
    void add_family(LinePlot& plot, const std::string& column) const {
        const std::size_t shown = std::min(family_->count, most_curves);
        for (std::size_t i = 0; i < shown; ++i) {
            const std::size_t first = i * (family_->count - 1) / (shown - 1) * (stride_ == 1 ? length_ : 1);
            const Series member = sample_.series(family_->column, first, 1);
            plot.family = member.label;
            plot.curves.push_back(curve(column, first, value_with_unit(member.values[0], member.unit)));
        }
    }

    const TableSample& sample_;
    std::string abscissa_;
    std::optional<SweepAxis> family_;
    std::size_t length_;
    std::size_t stride_ = 1;
};

/// A pattern in decibels over a whole turn.
bool suits_polar(const LinePlot& plot) {
    Range angles;
    angles.add(plot.x.values);
    const auto count = static_cast<double>(plot.x.values.size());
    return plot.x.unit == "deg" && is_decibels(plot.y.unit) && count >= 12 &&
           angles.span() * count / (count - 1) > 359.9 && angles.span() < 360.1;
}

double plot_height(std::size_t plots) { return plots == 1 ? 380 : plots == 2 ? 280 : 220; }

void add_curves(Drawing& page, const TableSample& sample, const std::vector<std::string>& columns) {
    std::vector<LinePlot> plots = CurveCutter(sample).plots(columns);
    note_left_out(page, plots.size());
    plots.resize(std::min(plots.size(), most_plots));
    Range levels;
    for (const LinePlot& plot : plots) {
        for (const Curve& curve : plot.curves) {
            if (is_decibels(plot.y.unit)) levels.add(curve.y);
        }
    }
    for (LinePlot& plot : plots) {
        if (is_decibels(plot.y.unit)) plot.shared = levels;
        if (suits_polar(plot)) {
            add_polar_plot(page, plot);
        } else {
            add_line_plot(page, plot, plot_height(plots.size()));
        }
    }
}

HeatMap transposed(const HeatMap& map) {
    HeatMap turned = map;
    std::swap(turned.x, turned.y);
    const std::size_t across = map.x.values.size();
    for (std::size_t i = 0; i < map.shade.values.size(); ++i) {
        turned.shade.values[i % across * map.y.values.size() + i / across] = map.shade.values[i];
    }
    return turned;
}

/// The faster axis runs across, unless the slower has the label `across`.
void add_heat_maps(Drawing& page, const TableSample& sample, std::vector<std::string> columns,
                   const std::string& across) {
    const std::vector<SweepAxis> axes = sample.axes();
    note_left_out(page, columns.size());
    columns.resize(std::min(columns.size(), most_plots));
    Range levels;
    for (const std::string& column : columns) {
        if (const Series series = sample.series(column); is_decibels(series.unit)) levels.add(series.values);
    }
    for (const std::string& column : columns) {
        HeatMap map{.x = sample.series(axes[1].column, 0, axes[1].count),
                    .y = sample.series(axes[0].column, 0, axes[0].count, axes[1].count),
                    .shade = sample.series(column)};
        if (is_decibels(map.shade.unit)) map.shared = levels;
        add_heat_map(page, map.y.label == across ? transposed(map) : map, plot_height(columns.size()));
    }
}

void add_matrix(Drawing& page, const TableSample& sample) {
    const Picture& picture = sample.layout().picture;
    const Series index = sample.series(sample.layout().axes.back().column);
    HeatMap map{index, index, {picture.matrix, sample.series(picture.values[0]).unit}};
    for (const std::string& column : picture.values) {
        const std::vector<double> values = sample.series(column).values;
        map.shade.values.insert(map.shade.values.end(), values.begin(), values.end());
    }
    map.has_numbered_cells = true;
    add_heat_map(page, map, map_width);
}

}  // namespace

Drawing draw_table(const TableSample& sample) {
    const Picture& picture = sample.layout().picture;
    Drawing page{sample.layout().title, page_width, 10};
    add_caption(page, page.title, 16);
    add_caption(page, fixed_values(sample), 12);
    if (picture.target) add_target_view(page, picture.target());
    if (picture.cross_section) {
        const FieldMap map{picture.cross_section()};
        add_caption(page, map.section.title, 13);
        add_field_map(page, map);
        if (sample.size() <= 1) return page;
    }

    if (picture.lines) {
        add_traced_lines(page, sample);
        return page;
    }
    if (!picture.matrix.empty() && sample.size() > 1) {
        add_matrix(page, sample);
        return page;
    }

    const std::vector<SweepAxis> axes = sample.axes();
    const std::optional<FieldMap> slice = field_slice(sample);
    std::vector<std::string> columns = slice ? std::vector<std::string>() : drawn_columns(sample);
    const auto has_values = [&](const std::string& column) {
        const std::vector<double> values = sample.series(column).values;
        return std::any_of(values.begin(), values.end(), [](double value) { return value != 0; });
    };
    if (picture.field) std::ranges::copy_if(picture.field->further, std::back_inserter(columns), has_values);
    if (slice) add_field_map(page, *slice);
    if (axes.size() == 2 && picture.against.empty() &&
        (slice || std::min(axes[0].count, axes[1].count) > most_curves)) {
        add_heat_maps(page, sample, columns, slice ? slice->section.x_label : "");
    } else {
        add_curves(page, sample, columns);
    }
    return page;
}

}  // namespace fieldsweep::io

#include "host/field/evaluators/shells.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "host/field/evaluators/radial_rule.hpp"
#include "host/field/evaluators/rings.hpp"
#include "host/field/evaluators/stencils.hpp"
#include "host/field/sources/models.hpp"
#include "kernels/cpu/huge_pages.hpp"
#include "kernels/physics/magnetic/series.hpp"

namespace fieldsweep::field {
namespace {

/// The samples of one band of rows and its mirror image.
constexpr std::size_t band_bytes = std::size_t{96} << 20;

/// A shell is at most this thick in log r, times the degree.
constexpr double thickest_shell = 8;

/// Interpolation errs by 1e-12 of the samples around. Where B is this much weaker than they are, it is summed directly.
constexpr double weakest_share = 3e-3;

/// Of interpolating one point, in the units of FieldModel::operations. Measured.
double interpolation_operations(std::size_t spheres, std::size_t row_taps = 24) {
    return 7000.0 + 85.0 * spheres * row_taps;
}

/// A target among the samples. One in the south stands at its mirror image.
struct ShellPoint {
    double log_radius;  ///< in units of the series' radius
    double row;         ///< θ in radians, until the rows of its shell are chosen
    double column;
    std::size_t index;
    bool south;
};

std::size_t next_smooth_length(std::size_t length) {
    for (;; ++length) {
        std::size_t rest = length;
        for (const std::size_t factor : {2, 3, 5}) {
            while (rest % factor == 0) rest /= factor;
        }
        if (rest == 1) return length;
    }
}

/// The spheres and the rows on which one shell is sampled.
struct ShellGrid {
    RadialRule radial;
    const cpu::Stencil* row_stencil;
    double row_step;       ///< radians
    std::size_t capacity;  ///< rows of each sphere that are in memory at once
    bool is_one_band;

    // Those that are there now.
    std::ptrdiff_t first_row = 0;
    std::size_t rows = 0;
};

class ShellInterpolation {
public:
    ShellInterpolation(const FieldModel& model, const FieldTargets& targets, double direct_operations,
                       const Workers& workers)
        : model_(model),
          source_(*lone_series(model)),
          targets_(targets),
          direct_operations_(direct_operations),
          workers_(workers),
          degree_(magnetic::highest_degree(source_.shape, model.tables())),
          roots_(roots_of_unity(next_smooth_length(
              static_cast<std::size_t>(std::ceil(2 * window_oversampling * source_.shape.order_count))))),
          columns_(roots_.size() + window_stencil().taps + 1) {
        // The columns start half a stencil before φ = 0 and end as far past a whole turn, so no stencil wraps.
        const std::size_t length = roots_.size();
        for (std::size_t m = 0; m < static_cast<std::size_t>(source_.shape.order_count); ++m) {
            const physics::Complex<double> shift = roots_[(length - m * half_window() % length) % length];
            order_factors_.push_back(1 / window_response(2 * physics::pi * m / length) * shift);
        }
    }

    std::vector<std::size_t> run() && {
        std::vector<ShellPoint> points(targets_.size());
        workers_.share(points.size(), 4096, [&](std::size_t first, std::size_t count) {
            for (std::size_t i = first; i < first + count; ++i) points[i] = locate(i);
        });
        split(points, &ShellPoint::log_radius, thickest_shell / (degree_ + 1),
              [this](std::span<ShellPoint> shell, double lowest, double highest) {
                  serve_shell(shell, lowest, highest);
              });
        return std::move(left_over_);
    }

private:
    static std::size_t half_window() { return window_stencil().taps / 2; }

    [[nodiscard]] ShellPoint locate(std::size_t index) const {
        const Vec3 p = magnetic::to_shape(source_.frame, targets_.points[index] - source_.frame.origin);
        const double rho = std::sqrt(p.x * p.x + p.y * p.y);
        const double turns = std::atan2(-p.y, -p.x) / (2 * physics::pi) + 0.5;
        return {std::log(std::max(norm(p) / source_.shape.radius, 1e-100)), std::atan2(rho, std::abs(p.z)),
                turns * roots_.size() + half_window(), index, p.z < 0};
    }

    /// Halves the range of `key` until it is no wider than `width`, and serves each part.
    template <class Serve>
    void split(std::span<ShellPoint> points, double ShellPoint::*key, double width, const Serve& serve) {
        if (points.empty()) return;
        const auto [low, high] = std::minmax_element(points.begin(), points.end(),
                                                     [key](const auto& a, const auto& b) { return a.*key < b.*key; });
        const double least = (*low).*key;
        const double most = (*high).*key;
        if (most - least <= width) return serve(points, least, most);
        const double parts = std::ceil((most - least) / width);
        const double cut = least + (most - least) * std::floor(parts / 2) / parts;
        const auto middle = std::partition(points.begin(), points.end(), [&](const auto& p) { return p.*key <= cut; });
        split({points.begin(), middle}, key, width, serve);
        split({middle, points.end()}, key, width, serve);
    }

    /// Of one row of every sphere, with its mirror image.
    [[nodiscard]] double row_operations(const RadialRule& radial) const {
        return static_cast<double>(radial.spheres()) * (model_operations_ + 500.0 * columns_);
    }

    void serve_shell(std::span<ShellPoint> points, double lowest, double highest) {
        const RadialRule radial(lowest, highest, source_.shape.external ? degree_ : -(degree_ + 1.0));
        const auto [low, high] = std::ranges::minmax(points, {}, &ShellPoint::row);
        const double least_rows = (high.row - low.row) * degree_ / physics::pi;
        // Few points are cheapest from sparse rows, and many from a short stencil.
        const SincStencil& sinc = *std::ranges::min_element(sinc_stencils(), {}, [&](const SincStencil& each) {
            return (least_rows * each.oversampling + each.stencil.taps) * row_operations(radial) +
                   points.size() * interpolation_operations(radial.spheres(), each.stencil.taps);
        });
        const std::size_t taps = sinc.stencil.taps;
        const std::size_t fitting = std::max(band_bytes / (2 * columns_ * radial.spheres() * sizeof(Vec3)), 2 * taps);
        const auto all_rows = static_cast<std::size_t>(least_rows * sinc.oversampling) + taps + 2;
        ShellGrid grid{radial, &sinc.stencil, physics::pi / (sinc.oversampling * degree_), std::min(fitting, all_rows),
                       all_rows <= fitting};
        for (ShellPoint& point : points) point.row /= grid.row_step;
        split(points, &ShellPoint::row, grid.capacity - taps - 1.0,
              [&](std::span<ShellPoint> band, double first, double last) { serve_band(band, grid, first, last); });
    }

    /// Bands come by rising row, and each keeps the rows that it shares with the last.
    void serve_band(std::span<ShellPoint> points, ShellGrid& grid, double least_row, double most_row) {
        const std::size_t taps = grid.row_stencil->taps;
        const auto first_row = static_cast<std::ptrdiff_t>(std::floor(least_row) + 1 - 0.5 * taps);
        const auto rows = static_cast<std::size_t>(std::floor(most_row) - std::floor(least_row)) + taps;
        const std::size_t kept =
            grid.rows == 0 ? 0 : std::max<std::ptrdiff_t>(grid.first_row + grid.rows - first_row, 0);
        // The rows that bands share are paid for once, so they count only in a shell that is one band.
        const double sampling = 1.0 * (grid.is_one_band ? rows : rows - taps) * row_operations(grid.radial);
        if (sampling >= points.size() * (direct_operations_ - interpolation_operations(grid.radial.spheres(), taps))) {
            for (const ShellPoint& point : points) left_over_.push_back(point.index);
            return;
        }
        const double weakest = weakest_share * sample(grid, first_row, rows, kept);
        cpu::ShellSamples samples{samples_.data(), grid.radial.spheres(), grid.capacity,
                                  columns_,        grid.row_stencil,      &window_stencil()};
        for (ShellPoint& point : points) point.row -= static_cast<double>(first_row);
        const auto south = std::partition(points.begin(), points.end(), [](const ShellPoint& p) { return !p.south; });
        interpolate({points.begin(), south}, samples, grid.radial, weakest);
        samples.b += grid.radial.spheres() * grid.capacity * columns_;
        interpolate({south, points.end()}, samples, grid.radial, weakest);
    }

    void interpolate(std::span<ShellPoint> points, const cpu::ShellSamples& samples, const RadialRule& radial,
                     double weakest) {
        // Down narrow strips, neighbours share most of their samples.
        const auto place = [](const ShellPoint& p) { return std::pair(static_cast<int>(p.column) / 16, p.row); };
        std::sort(points.begin(), points.end(), [&](const auto& a, const auto& b) { return place(a) < place(b); });
        std::vector<char> served(points.size());
        const auto serve = [&](std::size_t first, std::size_t count) {
            std::array<cpu::ShellQuery, cpu::ShellQuery::most_at_once> queries;
            for (std::size_t i = 0; i < count; ++i) {
                const ShellPoint& point = points[first + i];
                queries[i] = {point.row, point.column, radial.weights(point.log_radius)};
                __builtin_prefetch(&targets_.b[point.index]);
            }
            workers_.kernels.interpolate(samples, std::span(queries).first(count));
            for (std::size_t i = 0; i < count; ++i) {
                const Vec3& b = queries[i].b;
                if (norm(b) < weakest || magnetic::unbounded(b)) continue;
                served[first + i] = 1;
                targets_.b[points[first + i].index] += magnetic::to_world(source_.frame, b);
            }
        };
        workers_.share(points.size(), 1024, [&](std::size_t first, std::size_t count) {
            constexpr std::size_t step = cpu::ShellQuery::most_at_once;
            for (std::size_t i = 0; i < count; i += step) serve(first + i, std::min(step, count - i));
        });
        for (std::size_t i = 0; i < points.size(); ++i) {
            if (served[i] == 0) left_over_.push_back(points[i].index);
        }
    }

    /// Fills some rows of each sphere and of its mirror image, of which the first `kept` are the last that are there.
    /// Returns about their largest |B|.
    double sample(ShellGrid& grid, std::ptrdiff_t first_row, std::size_t rows, std::size_t kept) {
        const std::size_t spheres = grid.radial.spheres();
        const std::size_t sheet = grid.capacity * columns_;
        if (samples_.size() < 2 * spheres * sheet) {
            cpu::reserve_huge(samples_, 2 * spheres * sheet);
            samples_.resize(2 * spheres * sheet);
        }
        for (std::size_t i = 0; i < 2 * spheres && kept < grid.rows; ++i) {
            Vec3* const start = &samples_[i * sheet];
            std::copy(start + (grid.rows - kept) * columns_, start + grid.rows * columns_, start);
        }
        grid.first_row = first_row;
        grid.rows = rows;

        std::vector<cpu::Ring> rings;
        for (std::size_t row = kept; row < rows; ++row) {
            const double theta = (static_cast<double>(first_row) + row) * grid.row_step;
            for (std::size_t sphere = 0; sphere < spheres; ++sphere) {
                const double r = source_.shape.radius * std::exp(grid.radial.log_radius(sphere));
                Vec3* b = &samples_[sphere * sheet + row * columns_];
                rings.push_back({r * std::sin(theta), r * std::cos(theta), b, b + spheres * sheet});
            }
        }
        synthesize(model_, rings, {columns_, 1, roots_, order_factors_}, workers_);

        double largest = 0;
        for (std::size_t i = 0; i < 2 * spheres; ++i) {
            for (std::size_t row = i % 4; row < rows; row += 4) {
                const std::size_t column = (row * 2 * spheres + i) * 1009 % roots_.size();
                largest = std::max(largest, norm(windowed(&samples_[i * sheet + row * columns_ + column])));
            }
        }
        return largest;
    }

    const FieldModel& model_;
    const magnetic::Placed<magnetic::Series>& source_;
    FieldTargets targets_;
    double model_operations_ = model_.operations();
    double direct_operations_;
    const Workers& workers_;
    int degree_;
    std::vector<physics::Complex<double>> roots_;
    std::size_t columns_;
    std::vector<physics::Complex<double>> order_factors_;
    std::vector<Vec3> samples_;
    std::vector<std::size_t> left_over_;
};

}  // namespace

bool suits_shells(const FieldModel& model) {
    return lone_series(model) != nullptr && model.operations() > 2 * interpolation_operations(1);
}

double Shells::seconds(std::size_t points) const {
    return static_cast<double>(points) * interpolation_operations(1) / workers_.rate();
}

FieldEvaluator::Indices Shells::add_field(const FieldTargets& targets) {
    return ShellInterpolation(model_, targets, direct_.seconds(1) * workers_.rate(), workers_).run();
}

}  // namespace fieldsweep::field

#include "host/field/map.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "host/field/models.hpp"
#include "host/field/multipoles.hpp"
#include "host/field/rings.hpp"
#include "host/field/shells.hpp"

namespace fieldsweep {
namespace field {
namespace {

constexpr std::size_t slab_points = 1 << 22;       ///< held ahead by all grids of rings together
constexpr std::size_t large_batch = 1 << 20;       ///< fills a GPU, and pays for sampling a shell
constexpr std::size_t batch_per_thread = 1 << 13;  ///< stays in the cache

/// A model, and the way to its field.
struct Route {
    FieldModel* model;
    std::optional<GridRings> rings;
    bool shells = false;
};

std::vector<Route> plan_routes(std::vector<FieldModel>& models, const PointCursor& points, const Execution& execution) {
    std::vector<Route> routes;
    for (FieldModel& model : models) {
        Route& route = routes.emplace_back(Route{&model});
        if (execution.device == Device::gpu) continue;  // the quick ways are the CPU's
        if (points.grid()) {
            route.rings =
                GridRings::plan(model, *points.grid(), points.coordinate_system(), slab_points / models.size());
        }
        route.shells = !route.rings && points.total() >= 1000 && suits_shells(model);
    }
    return routes;
}

class Mapper {
public:
    Mapper(std::span<const FieldSource> sources, const PointCursor& points, const Execution& execution,
           const CostModel& costs)
        : workers_(execution),
          models_(build_models(sources, execution)),
          routes_(plan_routes(models_, points, execution)),
          direct_(execution, workers_, costs, points.total(), direct_operations()) {}

    [[nodiscard]] const DirectSums& direct() const { return direct_; }

    /// Large enough to keep the device busy, and small enough that progress is reported every second or so.
    [[nodiscard]] std::size_t batch_points() const {
        const bool shells =
            std::any_of(routes_.begin(), routes_.end(), [](const Route& route) { return route.shells; });
        if (shells) return large_batch;
        const double most = direct_.on_gpu() ? large_batch : batch_per_thread * workers_.threads;
        const double least = direct_.on_gpu() ? large_batch / 8 : 256.0 * workers_.threads;
        const double in_a_second = direct_.rate() / std::max(direct_operations(), 1.0);
        const std::size_t unit = 256 * workers_.threads;
        return (static_cast<std::size_t>(std::clamp(in_a_second, least, most)) + unit - 1) / unit * unit;
    }

    void add_field(std::size_t first, const FieldTargets& targets) {
        for (Route& route : routes_) {
            if (route.rings) {
                route.rings->add_field(first, targets, workers_);
            } else if (route.shells) {
                const double cost = route.model->operations() * direct_.cpu_rate() / direct_.rate();
                add_at(*route.model, targets, add_by_shells(*route.model, targets, cost, workers_));
            } else {
                if (!lone_series(*route.model) && add_multipoles(*route.model, targets.points))
                    direct_.forget(*route.model);
                direct_.add_field(*route.model, targets);
            }
        }
    }

private:
    [[nodiscard]] double direct_operations() const {
        double operations = 0;
        for (const Route& route : routes_) operations += route.rings ? 0 : route.model->operations();
        return operations;
    }

    /// Direct sums at some of the targets.
    void add_at(const FieldModel& model, const FieldTargets& targets, const std::vector<std::size_t>& indices) {
        std::vector<Vec3> points(indices.size());
        std::vector<Vec3> b(indices.size());
        std::vector<std::uint8_t> singular(indices.size());
        for (std::size_t i = 0; i < indices.size(); ++i) points[i] = targets.points[indices[i]];
        direct_.add_field(model, {points, b, singular});
        for (std::size_t i = 0; i < indices.size(); ++i) {
            targets.b[indices[i]] += b[i];
            targets.singular[indices[i]] |= singular[i];
        }
    }

    Workers workers_;
    std::vector<FieldModel> models_;
    std::vector<Route> routes_;
    DirectSums direct_;
};

/// The number of singular points. A field that has overflowed, absurdly near a source, is one too, and becomes zero.
std::size_t count_singular(const FieldTargets& targets) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < targets.size(); ++i) {
        const bool overflowed = !std::isfinite(targets.b[i].x + targets.b[i].y + targets.b[i].z);
        if (overflowed) targets.b[i] = {};
        count += overflowed || targets.singular[i] != 0;
    }
    return count;
}

}  // namespace

FieldSummary map(std::span<const FieldSource> sources, PointCursor points,
                 const std::function<void(const FieldBatch&)>& receive, const Execution& execution,
                 const CostModel& costs) {
    const runtime::Stopwatch preparing;
    Mapper mapper(sources, points, execution, costs);
    FieldSummary summary{.seconds = preparing.seconds()};
    std::vector<Vec3> b;
    std::vector<std::uint8_t> singular;
    for (const std::size_t most = mapper.batch_points(); points.advance(most);) {
        const runtime::Stopwatch evaluating;
        b.assign(points.positions().size(), {});
        singular.assign(b.size(), 0);
        const FieldTargets targets{points.positions(), b, singular};
        mapper.add_field(points.first(), targets);
        summary.singular_points += count_singular(targets);
        summary.points += b.size();
        const FieldBatch batch{points.first(), points.coordinates(), points.positions(), b, points.local(b)};
        summary.seconds += evaluating.seconds();

        if (receive) receive(batch);
        execution.progress(1.0 * summary.points / std::max(summary.points, points.total()));
    }
    if (summary.singular_points > 0) {
        execution.warn(
            fmt::format("{} of {} points {} on a filament, a dipole or the edge of a magnet, where the field "
                        "is unbounded; that piece gives zero there",
                        summary.singular_points, summary.points, summary.singular_points == 1 ? "lies" : "lie"));
    }
    summary.device = mapper.direct().device();
    summary.device_reason = mapper.direct().reason();
    return summary;
}

}  // namespace field

FieldSummary map_field(std::span<const FieldSource> sources, const FieldPoints& points,
                       const std::function<void(const FieldBatch&)>& receive, const Execution& execution) {
    return field::map(sources, field::PointCursor(points), receive, execution);
}

std::vector<Vec3> flux_density(std::span<const FieldSource> sources, std::span<const Vec3> points,
                               const Execution& execution) {
    std::vector<Vec3> b;
    b.reserve(points.size());
    const auto append = [&](const FieldBatch& batch) {
        b.insert(b.end(), batch.flux_density.begin(), batch.flux_density.end());
    };
    field::map(sources, field::PointCursor(points), append, execution);
    return b;
}

}  // namespace fieldsweep

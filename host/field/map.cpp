#include "host/field/map.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "host/field/mapper.hpp"
#include "host/field/quantities.hpp"
#include "host/field/sources/models.hpp"
#include "host/field/sources/plausibility.hpp"

namespace fieldsweep {
namespace field {
namespace {

using runtime::Message;

constexpr std::size_t largest_batch = 1 << 22;

template <class Use>
void for_each_array(const FieldTargets& targets, const Use& use) {
    std::apply([&](auto... arrays) { (use(arrays), ...); },
               std::tuple(targets.b, targets.singular, targets.j, targets.gradient, targets.a, targets.v));
}

/// Where the slice of a rank starts among so many points.
std::size_t slice_start(std::size_t points, std::size_t rank, const runtime::Cluster& cluster) {
    return points * rank / cluster.size();
}

/// A rank's answer to a batch of positions: the sums at its own slice of them, and how well its tree has done.
Message map_slice(Message request, Mapper& mapper, const WantedSums& wanted, const runtime::Cluster& cluster) {
    const std::vector<Vec3> positions = request.take_all<Vec3>();
    const std::size_t first = slice_start(positions.size(), cluster.rank(), cluster);
    const std::size_t end = slice_start(positions.size(), cluster.rank() + 1, cluster);
    FieldSums sums;
    const FieldTargets targets = sums.reset(std::span(positions).subspan(first, end - first), wanted);
    mapper.add_by_points(targets);
    FieldSummary summary;
    mapper.describe(summary);
    Message reply;
    for_each_array(targets, [&](auto array) { reply.put_all(array); });
    reply.put(summary.sampled_error);
    return reply;
}

void gather_slices(runtime::Cluster& cluster, const runtime::Cluster::Handler& handler, const FieldTargets& targets,
                   FieldSummary& summary) {
    std::vector<Message> replies = cluster.ask(Message().put_all(targets.points), handler);
    for (std::size_t rank = 0; rank < replies.size(); ++rank) {
        for_each_array(targets.part(slice_start(targets.size(), rank, cluster), std::dynamic_extent),
                       [&]<class Value>(std::span<Value> array) {
                           const std::vector<Value> values = replies[rank].take_all<Value>();
                           std::copy(values.begin(), values.end(), array.begin());
                       });
        summary.sampled_error = std::max(summary.sampled_error, replies[rank].take<double>());
    }
}

/// The number of singular points. A sum that has overflowed, absurdly near a source, is one too, and becomes zero.
std::size_t count_singular(const FieldTargets& targets) {
    const auto clear_overflows = [&](auto sums, const auto& total_of) {
        for (std::size_t i = 0; i < sums.size(); ++i) {
            if (std::isfinite(total_of(sums[i]))) continue;
            sums[i] = {};
            targets.singular[i] = 1;
        }
    };
    const auto total = [](const Vec3& v) { return v.x + v.y + v.z; };
    clear_overflows(targets.b, total);
    clear_overflows(targets.gradient, [&](const FieldGradient& rows) { return total(rows[0] + rows[1] + rows[2]); });
    clear_overflows(targets.a, total);
    clear_overflows(targets.v, std::identity());
    return targets.size() - std::count(targets.singular.begin(), targets.singular.end(), 0);
}

std::string singular_warning(const FieldSummary& summary) {
    return fmt::format(
        "{} of {} points {} on a filament, a dipole or the edge of a magnet, where the field is "
        "unbounded; that piece gives zero there",
        summary.singular_points, summary.points, summary.singular_points == 1 ? "lies" : "lie");
}

}  // namespace

FieldSummary map(std::span<const FieldSource> sources, PointCursor points,
                 const std::function<void(const FieldBatch&)>& receive, const Execution& execution,
                 const MapOptions& options) {
    const runtime::Stopwatch preparing;
    runtime::Cluster* const cluster = options.cluster;
    RowField* const dated = options.dated;
    const std::size_t ranks = cluster ? cluster->size() : 1;
    const Execution own = cluster ? cluster->share_of(execution) : execution;
    BatchQuantities quantities(options.quantities, points.coordinate_system());
    std::vector<FieldModel> built = options.prepared ? std::vector<FieldModel>() : build_models(sources, own);
    const MapPlan plan{.points = 1.0 * points.total() / ranks,
                       .wanted = quantities.sums(),
                       .solver = options.solver,
                       .grid = points.grid(),
                       .coordinates = points.coordinate_system(),
                       .costs = options.costs};
    Mapper mapper(sources, options.prepared ? *options.prepared : built, plan, own);
    if (points.coordinate_system() == Coordinates::geodetic) require_earth(sources);
    const auto answer = [&](Message request) { return map_slice(std::move(request), mapper, plan.wanted, *cluster); };
    if (cluster && cluster->rank() > 0) cluster->serve(answer);

    if (execution.on_warning && !options.prepared) warn_of_implausible(sources, execution);
    DistanceWatch distances(execution.on_warning ? sources : std::span<const FieldSource>());
    FieldSummary summary{.seconds = preparing.seconds()};
    FieldSums sums;
    const std::size_t wanted = std::max(ranks * mapper.batch_points(), dated ? dated->batch_points() : 0);
    while (points.advance(std::min(wanted, largest_batch))) {
        const runtime::Stopwatch evaluating;
        const FieldTargets targets = sums.reset(points.positions(), plan.wanted);
        if (cluster) {
            gather_slices(*cluster, answer, targets, summary);
        } else {
            mapper.add_by_points(targets);
        }
        mapper.add_by_rings(targets);
        if (dated) dated->add_field(points.first(), targets);
        distances.add(points.positions());
        summary.singular_points += count_singular(targets);
        summary.points += targets.size();
        FieldBatch batch{points.first(), points.coordinates(), points.positions(), targets.b, points.local(targets.b)};
        quantities.complete(batch, targets);
        summary.seconds += evaluating.seconds();

        if (receive) receive(batch);
        execution.progress(1.0 * summary.points / std::max(summary.points, points.total()));
    }
    distances.warn(execution);
    if (summary.singular_points > 0) execution.warn(singular_warning(summary));
    mapper.describe(summary);
    warn_of_sampled_error(summary, options.solver.tolerance.value_or(Mapper::default_tolerance), execution);
    summary.points_in_single = mapper.points_in_single();
    return summary;
}

}  // namespace field

FieldSummary map_field(std::span<const FieldSource> sources, const FieldPoints& points,
                       const std::function<void(const FieldBatch&)>& receive, const Execution& execution) {
    return map_field(sources, points, receive, execution, {});
}

FieldSummary map_field(std::span<const FieldSource> sources, const FieldPoints& points,
                       const std::function<void(const FieldBatch&)>& receive, const Execution& execution,
                       const FieldSolver& solver) {
    return map_field(sources, points, receive, execution, solver, {});
}

FieldSummary map_field(std::span<const FieldSource> sources, const FieldPoints& points,
                       const std::function<void(const FieldBatch&)>& receive, const Execution& execution,
                       const FieldSolver& solver, const FieldQuantities& quantities) {
    return field::map(sources, field::PointCursor(points), receive, execution, {solver, quantities});
}

std::vector<Vec3> flux_density(std::span<const FieldSource> sources, std::span<const Vec3> points,
                               const Execution& execution) {
    return flux_density(sources, points, execution, {});
}

std::vector<Vec3> flux_density(std::span<const FieldSource> sources, std::span<const Vec3> points,
                               const Execution& execution, const FieldSolver& solver) {
    std::vector<Vec3> b;
    b.reserve(points.size());
    const auto append = [&](const FieldBatch& batch) {
        b.insert(b.end(), batch.flux_density.begin(), batch.flux_density.end());
    };
    field::map(sources, field::PointCursor(points), append, execution, {solver});
    return b;
}

}  // namespace fieldsweep

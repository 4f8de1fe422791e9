#include "host/field/mapper.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/field/evaluators/rings.hpp"
#include "host/field/evaluators/shells.hpp"
#include "host/field/sources/models.hpp"
#include "host/field/sources/validate.hpp"

namespace fieldsweep::field {
namespace {

constexpr std::size_t slab_budget = 1 << 22;       ///< points held ahead by all grids of rings together
constexpr std::size_t large_batch = 1 << 20;       ///< fills a GPU, and pays for sampling a shell or for a tree
constexpr std::size_t batch_per_thread = 1 << 13;  ///< stays in the cache
constexpr std::size_t fewest_for_shells = 1000;

/// Below this many operations for one point, the tree is never the cheaper.
constexpr double fewest_for_tree = 2e4;

bool wants_what_it_gives(const FieldTargets& targets, const DerivedSeries* derived) {
    if (derived == nullptr) return !targets.b.empty();
    if (derived->gives == DerivedSeries::Gives::a) return !targets.a.empty();
    return derived->gives == DerivedSeries::Gives::v ? !targets.v.empty() : !targets.gradient.empty();
}

}  // namespace

Mapper::Mapper(std::span<const FieldSource> sources, std::vector<FieldModel>& models, const MapPlan& plan,
               const Execution& execution)
    : plan_(plan), workers_(execution), devices_(plan.devices) {
    if (plan.points == 1) workers_.kernels.add_field = workers_.kernels.add_field_at_lone_point;
    validate(plan.solver);
    validate(sources, plan.wanted);
    derived_ = derive_series(sources, plan.wanted);
    plan_routes(models);
    const FieldPrecision precision = usable_precision(execution);
    if (devices_ == nullptr) {
        devices_ =
            &own_devices_.emplace(execution, workers_, plan.costs, plan.points, device_work(precision), plan.calls);
    }
    for (Route& route : routes_) {
        if (route.rings) continue;
        route.direct = std::make_unique<DirectSums>(*route.model, precision, *devices_, workers_);
        if (route.tree) route.tree->run_on(*devices_);
        if (plan.points >= fewest_for_shells * plan.calls && suits_shells(*route.model)) {
            route.shells = std::make_unique<Shells>(*route.model, *route.direct, workers_);
        }
    }
}

void Mapper::plan_routes(std::vector<FieldModel>& models) {
    for (FieldModel& model : models) routes_.push_back({&model});
    for (DerivedSeries& series : derived_) routes_.push_back({&series.model, &series});
    const FieldSolver& solver = plan_.solver;
    for (Route& route : routes_) {
        if (lone_series(*route.model)) {
            if (plan_.grid == nullptr) continue;
            route.rings =
                GridRings::plan(*route.model, *plan_.grid, plan_.coordinates, slab_budget / routes_.size(), workers_);
        } else if (solver.method == FieldMethod::tree ||
                   (solver.method == FieldMethod::automatic && solver.precision == FieldPrecision::always_double &&
                    route.model->softening == 0 && route.model->operations() > fewest_for_tree)) {
            route.tree = std::make_unique<Tree>(*route.model, plan_.wanted,
                                                solver.tolerance.value_or(default_tolerance), workers_);
        }
    }
}

FieldPrecision Mapper::usable_precision(const Execution& execution) const {
    if (plan_.solver.precision == FieldPrecision::always_double) return FieldPrecision::always_double;
    if (plan_.wanted.gradient || plan_.wanted.a || plan_.wanted.v) {
        execution.note("single precision serves B alone; with a gradient or a potential all is summed in double");
        return FieldPrecision::always_double;
    }
    const auto has_double = [](const Route& route) {
        return work_of(*route.model, FieldPrecision::single).in_double > 0;
    };
    if (std::any_of(routes_.begin(), routes_.end(), has_double)) {
        execution.note("single precision serves paths, loops and dipoles; the other sources are summed in double");
    }
    return FieldPrecision::single;
}

FieldWork Mapper::device_work(FieldPrecision precision) const {
    FieldWork sum;
    for (const Route& route : routes_) {
        if (route.rings) continue;
        FieldWork work = work_of(*route.model, precision);
        if (!lone_series(*route.model)) work.in_double *= cost_over_field(plan_.wanted);
        if (route.tree) work.in_double = std::min(work.in_double, route.tree->device_operations());
        sum = {sum.in_single + work.in_single, sum.in_double + work.in_double};
    }
    return sum;
}

bool Mapper::prefers_tree(const Route& route, double points) const {
    if (!route.tree || plan_.solver.method == FieldMethod::tree) return route.tree != nullptr;
    const auto count = static_cast<std::size_t>(points);
    return route.tree->seconds(count) < cost_over_field(plan_.wanted) * route.direct->seconds(count);
}

std::size_t Mapper::batch_points() const {
    double point_seconds = 0;
    for (const Route& route : routes_) {
        if (route.shells || prefers_tree(route, std::min<double>(plan_.points, large_batch))) return large_batch;
        if (route.direct) point_seconds += cost_over_field(plan_.wanted) * route.direct->seconds(1);
    }
    const std::size_t unit = std::size_t{256} * workers_.threads;
    const double in_a_second = 1 / std::max(point_seconds, 1e-12);
    double most = devices_->on_gpu() ? large_batch : batch_per_thread * workers_.threads;
    // Threads meet after each batch, and on a busy machine that costs a time slice.
    if (workers_.threads > 1 && point_seconds > 0) most = std::max(most, std::min(in_a_second / 20, 0.5 * large_batch));
    return (static_cast<std::size_t>(std::clamp(in_a_second, 1.0 * unit, most)) + unit - 1) / unit * unit;
}

template <class Evaluate>
void Mapper::add_route(const Route& route, const FieldTargets& targets, const Evaluate& evaluate) {
    if (!lone_series(*route.model)) return evaluate(targets);
    if (!wants_what_it_gives(targets, route.derived)) return;
    if (route.derived == nullptr) return evaluate({targets.points, targets.b, targets.singular});
    derived_field_.assign(targets.size(), {});
    evaluate({targets.points, derived_field_, targets.singular});
    route.derived->add_to(targets, derived_field_);
}

void Mapper::add_by_rings(const FieldTargets& targets) {
    for (const Route& route : routes_) {
        if (!route.rings) continue;
        add_route(route, targets, [&](const FieldTargets& own) { static_cast<void>(route.rings->add_field(own)); });
    }
}

void Mapper::add_by_points(const FieldTargets& targets) {
    if (targets.size() == 0) return;
    for (const Route& route : routes_) {
        if (route.rings) continue;
        add_route(route, targets, [&](const FieldTargets& own) {
            if (route.shells) {
                static_cast<void>(add_field_at(*route.direct, own, route.shells->add_field(own)));
            } else if (prefers_tree(route, static_cast<double>(own.size()))) {
                static_cast<void>(route.tree->add_field(own));
            } else {
                static_cast<void>(route.direct->add_field(own));
            }
        });
    }
}

void Mapper::describe(FieldSummary& summary) const {
    summary.device = devices_->chosen().names();
    summary.device_reason = devices_->chosen().reason();
    for (const Route& route : routes_) {
        if (!route.tree || !route.tree->has_run()) continue;
        summary.method = FieldMethod::tree;
        summary.sampled_error = std::max(summary.sampled_error, route.tree->sampled_error());
    }
}

std::size_t Mapper::points_in_single() const {
    std::size_t points = 0;
    for (const Route& route : routes_) points += route.direct ? route.direct->points_in_single() : 0;
    return points;
}

FieldTargets evaluate_counted(Mapper& mapper, std::span<const Vec3> points, const WantedSums& wanted, FieldSums& sums,
                              FieldSummary& summary) {
    const runtime::Stopwatch stopwatch;
    const FieldTargets targets = sums.reset(points, wanted);
    mapper.add_by_points(targets);
    summary.points += points.size();
    summary.seconds += stopwatch.seconds();
    return targets;
}

void warn_of_sampled_error(const FieldSummary& summary, double tolerance, const Execution& execution) {
    if (summary.sampled_error <= tolerance) return;
    execution.warn(
        fmt::format("the tree reached {:.2g}, not the tolerance of {:.2g}, because the sources cancel at these "
                    "points; raise the tolerance, or use method = \"direct\"",
                    summary.sampled_error, tolerance));
}

}  // namespace fieldsweep::field

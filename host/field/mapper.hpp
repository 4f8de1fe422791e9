#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "host/field/evaluators/direct_sums.hpp"
#include "host/field/evaluators/tree/tree.hpp"
#include "host/field/sources/derived_series.hpp"

namespace fieldsweep::field {

/// What a mapper will be asked, from which it chooses its devices and its methods.
struct MapPlan {
    double points = 0;  ///< roughly, in this process
    double calls = 1;   ///< in which they come, if each waits for the last
    WantedSums wanted{.b = true};
    FieldSolver solver;
    const PointGrid* grid = nullptr;  ///< if the points are a grid of rings
    Coordinates coordinates = Coordinates::cartesian;
    CostModel costs;
    FieldDevices* devices = nullptr;  ///< if several mappers share one choice
};

/// Sources that are ready to be evaluated, each by its quickest way to the points of one map.
class Mapper {
public:
    static constexpr double default_tolerance = 1e-10;

    /// `models` are those that build_models() made of `sources`. They gain multipole series, and the tree reorders
    /// them. They, `execution` and what the plan points to must outlive the mapper.
    Mapper(std::span<const FieldSource> sources, std::vector<FieldModel>& models, const MapPlan& plan,
           const Execution& execution);

    /// Large enough to keep the device busy, and small enough that progress is reported every second or so.
    [[nodiscard]] std::size_t batch_points() const;

    /// Adds the sources that go ring by ring. The targets of successive calls are the whole grid, in order.
    void add_by_rings(const FieldTargets& targets);

    /// Adds the other sources, at any targets. They may want fewer sums than the plan.
    void add_by_points(const FieldTargets& targets);

    /// Sets the devices and the method of `summary`, and raises its sampled error.
    void describe(FieldSummary& summary) const;

    [[nodiscard]] std::size_t points_in_single() const;

private:
    /// The evaluators of one model: rings, or direct sums, perhaps after shells or in turn with the tree.
    struct Route {
        FieldModel* model;
        const DerivedSeries* derived = nullptr;
        std::unique_ptr<FieldEvaluator> rings;
        std::unique_ptr<DirectSums> direct;
        std::unique_ptr<FieldEvaluator> shells;
        std::unique_ptr<Tree> tree;
    };

    void plan_routes(std::vector<FieldModel>& models);
    [[nodiscard]] FieldPrecision usable_precision(const Execution& execution) const;
    [[nodiscard]] FieldWork device_work(FieldPrecision precision) const;
    [[nodiscard]] bool prefers_tree(const Route& route, double points) const;

    /// Calls `evaluate` with the sums that the route's evaluators add to, if `targets` want what it gives.
    template <class Evaluate>
    void add_route(const Route& route, const FieldTargets& targets, const Evaluate& evaluate);

    MapPlan plan_;
    Workers workers_;
    std::vector<DerivedSeries> derived_;
    std::vector<Route> routes_;
    std::optional<FieldDevices> own_devices_;
    FieldDevices* devices_;
    std::vector<Vec3> derived_field_;
};

/// The wanted sums at `points`, which stay valid until `sums` is next used. The points and the time go to `summary`.
FieldTargets evaluate_counted(Mapper& mapper, std::span<const Vec3> points, const WantedSums& wanted, FieldSums& sums,
                              FieldSummary& summary);

/// Warns if the tree has not reached `tolerance`.
void warn_of_sampled_error(const FieldSummary& summary, double tolerance, const Execution& execution);

}  // namespace fieldsweep::field

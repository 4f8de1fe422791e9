#pragma once

// A FieldModel on a card, and the passes over its sources that give the wanted sums.

#include <algorithm>
#include <type_traits>

#include "kernels/cuda/buffer.hpp"
#include "kernels/cuda/field/kernels.hpp"
#include "kernels/field/evaluator.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::gpu {

inline constexpr double launch_seconds = 0.05;  ///< far below a display's watchdog
inline constexpr std::size_t blocks_per_multiprocessor = 8;

/// One sum over the sources, and where its results go.
template <class Sum>
struct Pass {
    const FieldTargets& targets;
    bool polarization_only = false;

    void add(std::size_t point, const Sum& sum) const {
        if constexpr (std::is_same_v<Sum, magnetic::Field<double>>) {
            (polarization_only ? targets.j : targets.b)[point] += sum.b;
        } else {
            targets.add(point, sum);
        }
        if (sum.singular > 0) targets.singular[point] = 1;
    }
};

template <class Run>
void for_each_pass(const FieldTargets& targets, const Run& run) {
    if (!targets.b.empty()) run(Pass<magnetic::Field<double>>{targets});
    if (!targets.j.empty()) run(Pass<magnetic::Field<double>>{targets, true});
    if (!targets.gradient.empty()) run(Pass<magnetic::Gradient<double>>{targets});
    if (!targets.a.empty() || !targets.v.empty()) run(Pass<magnetic::Potentials<double>>{targets});
}

struct LoadedKind {
    unsigned kind;
    std::size_t sources;
    double most_operations;  ///< of one source, for one point
};

class LoadedModel {
public:
    /// Only queues the copies, on this thread's stream.
    explicit LoadedModel(const FieldModel& model)
        : path_(model.path),
          placed_(std::apply([&](const auto&... lists) { return std::tuple(load(lists, model)...); }, model.placed)),
          edges_(model.edges),
          orders_(model.orders),
          terms_(model.terms),
          panel_rule_(model.panel_rule),
          series_(model.further_series),
          softening_(model.softening) {}

    /// Calls `use(kind, launch)` for each kind of source that has a part in the pass. `launch(first, count, range)`
    /// queues the kernel for some of those sources.
    template <class Sum, class Use>
    void for_each_launch(const Pass<Sum>& pass, const Use& use) const {
        const magnetic::Tables tables{edges_.data(),  orders_.data(), terms_.data(),         panel_rule_.data(),
                                      series_.data(), softening_,     pass.polarization_only};
        constexpr bool is_field = std::is_same_v<Sum, magnetic::Field<double>>;
        constexpr double dearer = is_field ? 1 : FieldModel::quantity_cost;
        if (path_.size() > 1 && !pass.polarization_only) {
            use(LoadedKind{0, path_.size() - 1, dearer * FieldModel::filament_operations},
                [&](std::size_t first, std::size_t count, const PointRange<Sum>& range) {
                    add_filaments(path_.data() + first, count, tables, range);
                });
        }
        for_each_kind(placed_, [&]<class Record>(const Records<Record>& all, std::size_t kind) {
            // The host turns every other quantity of a harmonic model into the field of another series.
            if constexpr (is_field || !std::is_same_v<Record, magnetic::Placed<magnetic::Series>>) {
                if (all.records.size() == 0 || (pass.polarization_only && !is_magnet<Record>)) return;
                use(LoadedKind{static_cast<unsigned>(kind), all.records.size(), dearer * all.most_operations},
                    [&](std::size_t first, std::size_t count, const PointRange<Sum>& range) {
                        add_sources(all.records.data() + first, count, tables, range);
                    });
            }
        });
    }

private:
    template <class Record>
    struct Records {
        Buffer<Record> records;
        double most_operations = 0;
    };

    template <class Record>
    static Records<Record> load(const std::vector<Record>& records, const FieldModel& model) {
        Records<Record> loaded{Buffer<Record>(records)};
        for (const Record& each : records) {
            loaded.most_operations = std::max(loaded.most_operations, model.operations(each.shape));
        }
        return loaded;
    }

    Buffer<magnetic::PathNode> path_;
    OfEachShape<Records> placed_;
    Buffer<magnetic::Edge> edges_;
    Buffer<magnetic::SeriesOrder> orders_;
    Buffer<magnetic::SeriesTerm> terms_;
    Buffer<magnetic::GaussNode> panel_rule_;
    Buffer<magnetic::Series> series_;
    double softening_;
};

}  // namespace fieldsweep::gpu

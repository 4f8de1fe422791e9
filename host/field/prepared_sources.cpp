#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "host/field/map.hpp"
#include "host/field/sources/models.hpp"
#include "host/field/sources/plausibility.hpp"

namespace fieldsweep {

/// A map adds multipole series to its models, so each call borrows a set of its own.
struct PreparedSources::State {
    std::vector<FieldSource> sources;
    std::vector<FieldModel> as_built;
    std::mutex mutex;
    std::vector<std::vector<FieldModel>> spare;

    std::vector<FieldModel> borrow() {
        const std::lock_guard lock(mutex);
        if (spare.empty()) return as_built;
        std::vector<FieldModel> models = std::move(spare.back());
        spare.pop_back();
        return models;
    }

    void give_back(std::vector<FieldModel> models) {
        const std::lock_guard lock(mutex);
        spare.push_back(std::move(models));
    }
};

PreparedSources::PreparedSources(std::vector<FieldSource> sources, const Execution& execution)
    : state_(std::make_shared<State>()) {
    state_->as_built = field::build_models(sources, execution);
    if (execution.on_warning) field::warn_of_implausible(sources, execution);
    state_->sources = std::move(sources);
}

std::span<const FieldSource> PreparedSources::sources() const { return state_->sources; }

FieldSummary PreparedSources::evaluate(std::span<const Vec3> points, const FieldArrays& arrays,
                                       const Execution& execution, const FieldSolver& solver) const {
    for (const std::size_t size : {arrays.flux_density.size(), arrays.h.size(), arrays.magnitude.size(),
                                   arrays.gradient.size(), arrays.a.size(), arrays.potential.size()}) {
        if (size == 0 || size == points.size()) continue;
        throw InputError(
            fmt::format("there are {} points and an array of {}; give one element for each", points.size(), size));
    }
    const auto store = [&](const FieldBatch& batch) {
        const auto copy = [&](auto from, auto to) {
            if (!to.empty()) std::copy(from.begin(), from.end(), to.subspan(batch.first).begin());
        };
        copy(batch.flux_density, arrays.flux_density);
        copy(batch.h, arrays.h);
        copy(batch.magnitude, arrays.magnitude);
        copy(batch.gradient, arrays.gradient);
        copy(batch.a, arrays.a);
        copy(batch.potential, arrays.potential);
    };
    const FieldQuantities quantities{!arrays.h.empty(), !arrays.magnitude.empty(), !arrays.gradient.empty(),
                                     !arrays.a.empty(), !arrays.potential.empty()};
    std::vector<FieldModel> models = state_->borrow();
    FieldSummary summary = field::map(state_->sources, field::PointCursor(points), std::ref(store), execution,
                                      {.solver = solver, .quantities = quantities, .prepared = &models});
    // The tree reorders the sources, which would change the rounding of later sums.
    if (summary.method == FieldMethod::direct) state_->give_back(std::move(models));
    return summary;
}

}  // namespace fieldsweep

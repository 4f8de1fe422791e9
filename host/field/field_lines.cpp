// Field lines solve dx/ds = B/|B|. All are stepped together by Dormand and Prince's pair, each with a step of its own.

#include "fieldsweep/field_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>

#include "host/common/limits.hpp"
#include "host/field/mapper.hpp"
#include "host/field/sources/models.hpp"
#include "host/field/sources/plausibility.hpp"
#include "host/field/sources/validate.hpp"
#include "host/field/tracer.hpp"

namespace fieldsweep {
namespace field {
namespace {

void validate_sampling(const LineSampling& sampling, std::size_t starts) {
    double samples = 0;
    if (const auto* section = std::get_if<PoincareSection>(&sampling)) {
        if (!std::isfinite(section->phi) || section->turns < 1)
            throw InputError("a section needs a finite phi and at least 1 turn");
        samples = section->turns;
    } else {
        const std::vector<double>& lengths = std::get<ArcLengths>(sampling).lengths;
        const auto is_sound = [](double length) { return std::abs(length) <= largest_value; };
        if (lengths.empty() || !std::all_of(lengths.begin(), lengths.end(), is_sound)) {
            throw InputError("a line needs at least one length, and each must be finite and below 1e30");
        }
        samples = static_cast<double>(lengths.size());
    }
    if (samples * static_cast<double>(starts) <= limits::held_results) return;
    throw InputError(fmt::format("{} lines of {} points each make more than the limit of {}; ask for fewer", starts,
                                 samples, limits::held_results));
}

/// Takes one step of each tracer.
class Stepper {
public:
    Stepper(Mapper& mapper, FieldSummary& summary) : mapper_(mapper), summary_(summary) {}

    void step(std::span<Tracer> tracers) {
        // With dx/dτ = step · B/|B| for each line, one step in τ from 0 to 1 serves all.
        const std::size_t size = 3 * tracers.size();
        for (State* state : {&start_, &start_slope_, &end_, &end_slope_, &error_}) state->resize(size);
        trials_.assign(tracers.size(), {});
        for (std::size_t i = 0; i < tracers.size(); ++i) {
            put(start_, i, tracers[i].position());
            put(start_slope_, i, tracers[i].slope(tracers[i].field()));
        }
        const auto slopes = [&](const State& places, State& result, double) {
            points_.resize(tracers.size());
            for (std::size_t i = 0; i < tracers.size(); ++i) points_[i] = get(places, i);
            const FieldTargets field = evaluate_counted(mapper_, points_, {.b = true}, sums_, summary_);
            for (std::size_t i = 0; i < tracers.size(); ++i) {
                trials_[i].see(field.b[i], field.singular[i] != 0);
                put(result, i, tracers[i].slope(trials_[i].field));
            }
        };
        pair_.do_step(slopes, start_, start_slope_, 0.0, end_, end_slope_, 1.0, error_);
        for (std::size_t i = 0; i < tracers.size(); ++i) {
            trials_[i].end = get(end_, i);
            trials_[i].error = norm(get(error_, i));
            tracers[i].judge(trials_[i]);
        }
    }

private:
    using State = std::vector<double>;

    static Vec3 get(const State& state, std::size_t i) { return {state[3 * i], state[3 * i + 1], state[3 * i + 2]}; }
    static void put(State& state, std::size_t i, const Vec3& v) {
        std::ranges::copy(std::array{v.x, v.y, v.z}, &state[3 * i]);
    }

    Mapper& mapper_;
    FieldSummary& summary_;
    boost::numeric::odeint::runge_kutta_dopri5<State, double, State, double, boost::numeric::odeint::range_algebra,
                                               boost::numeric::odeint::default_operations,
                                               boost::numeric::odeint::always_resizer>
        pair_;
    State start_, start_slope_, end_, end_slope_, error_;
    std::vector<Vec3> points_;
    std::vector<Trial> trials_;
    FieldSums sums_;
};

}  // namespace
}  // namespace field

FieldLines trace_lines(std::span<const FieldSource> sources, std::span<const Vec3> starts, const LineSampling& sampling,
                       const Execution& execution, const FieldSolver& solver) {
    using namespace field;
    validate_in_double(solver, "field lines");
    validate(starts, Coordinates::cartesian, 0);
    validate_sampling(sampling, starts.size());
    const double tolerance = solver.tolerance.value_or(Mapper::default_tolerance);
    const std::vector<Course> courses = courses_of(sampling, tolerance);

    constexpr double expected_calls = 3000;
    std::vector<FieldModel> models = build_models(sources, execution);
    const MapPlan plan{
        .points = expected_calls * static_cast<double>(starts.size() * courses.size()),
        .calls = expected_calls,
        .solver = {solver.precision, solver.method, std::max(0.1 * tolerance, limits::least_field_tolerance)}};
    Mapper mapper(sources, models, plan, execution);
    if (execution.on_warning) warn_of_implausible(sources, execution);

    FieldLines result{std::vector<std::vector<LinePoint>>(starts.size())};
    FieldSums sums;
    const FieldTargets at_starts = evaluate_counted(mapper, starts, {.b = true}, sums, result.summary);
    std::vector<Tracer> tracers;
    std::size_t samples = 0;
    for (const Course& course : courses) {
        samples += course.samples();
        for (std::size_t i = 0; i < starts.size(); ++i) {
            Trial start{starts[i]};
            start.see(at_starts.b[i], at_starts.singular[i] != 0);
            tracers.emplace_back(course, start, result.lines[i]);
        }
    }

    Stepper stepper(mapper, result.summary);
    const auto all = static_cast<double>(tracers.size());
    for (std::size_t round = 0;; ++round) {
        std::erase_if(tracers, [](const Tracer& tracer) { return tracer.has_ended(); });
        if (round % 64 == 0 || tracers.empty()) {
            double left = 0;
            for (const Tracer& tracer : tracers) left += tracer.share_left();
            execution.progress(1 - left / std::max(all, 1.0));
        }
        if (tracers.empty()) break;
        stepper.step(tracers);
    }

    for (std::vector<LinePoint>& line : result.lines) {
        std::sort(line.begin(), line.end(), [](const LinePoint& a, const LinePoint& b) { return a.index < b.index; });
        result.ended_early += line.size() < samples ? 1 : 0;
    }
    mapper.describe(result.summary);
    warn_of_sampled_error(result.summary, tolerance, execution);
    if (result.ended_early > 0) {
        execution.warn(fmt::format("{} of {} lines ended early, at a null or a singular point of the field{}",
                                   result.ended_early, starts.size(),
                                   courses[0].section ? ", or because they stopped crossing the half-plane" : ""));
    }
    return result;
}

}  // namespace fieldsweep

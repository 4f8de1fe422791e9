#include "host/field/tracer.hpp"

#include <algorithm>
#include <cmath>

#include "host/field/sources/validate.hpp"
#include "host/geometry/rigid_motion.hpp"

namespace fieldsweep::field {
namespace {

/// |B| may change by this factor within a step. So a line cannot jump over a dipole or a null, where it should end.
constexpr double most_change = 1.5;

/// A step of the shortest length is taken whatever its error. One or two cross the face of a magnet; more in a row mean
/// that the line is stuck.
constexpr int most_forced_steps = 4;

constexpr int most_steps_between_crossings = 100'000;

}  // namespace

std::vector<Course> courses_of(const LineSampling& sampling, double tolerance) {
    if (const auto* section = std::get_if<PoincareSection>(&sampling)) {
        const auto [sine, cosine] = geometry::sincos_degrees(section->phi);
        return {{1, tolerance, {}, *section, {cosine, sine, 0}}};
    }
    std::vector<Course> courses{{1, tolerance}, {-1, tolerance}};
    const std::vector<double>& lengths = std::get<ArcLengths>(sampling).lengths;
    for (std::size_t i = 0; i < lengths.size(); ++i)
        courses[lengths[i] < 0 ? 1 : 0].stops.push_back({std::abs(lengths[i]), i});
    for (Course& course : courses) {
        std::stable_sort(course.stops.begin(), course.stops.end(),
                         [](auto& a, auto& b) { return a.distance < b.distance; });
    }
    std::erase_if(courses, [](const Course& course) { return course.stops.empty(); });
    return courses;
}

void Trial::see(const Vec3& b, bool is_singular) {
    field = is_singular || !std::isfinite(norm(b)) ? Vec3{} : b;
    weakest = std::min(weakest, norm(field));
    strongest = std::max(strongest, norm(field));
}

Tracer::Tracer(const Course& course, const Trial& start, std::vector<LinePoint>& points)
    : course_(&course),
      points_(&points),
      position_(start.end),
      field_(start.field),
      natural_step_(1e-3 * (course.section ? std::max(norm(position_), 1e-3) : course.stops.back().distance)),
      longest_step_(1e-3 * natural_step_),
      is_stuck_(start.weakest == 0) {
    record_samples();
    plan_step();
}

Vec3 Tracer::slope(const Vec3& b) const {
    const double size = norm(b);
    return size > 0 ? (course_->sense * step_ / size) * b : Vec3{};
}

double Tracer::rounding() const { return std::numeric_limits<double>::epsilon() * norm(position_); }

double Tracer::shortest_step() const { return std::min(course_->tolerance, 1e-9) * longest_step_ + 16 * rounding(); }

void Tracer::judge(const Trial& trial) {
    const double excess = trial.error / (course_->tolerance * step_ + rounding());
    const bool is_even = std::max(trial.strongest, norm(field_)) <= most_change * std::min(trial.weakest, norm(field_));
    const bool is_good = excess <= 1 && is_even;
    const bool is_forced = !is_good && step_ <= shortest_step();
    // The error over the length goes as the fourth power of the step.
    const double factor = std::clamp(0.85 / std::sqrt(std::sqrt(excess)), 0.2, is_even ? 4.0 : 0.5);
    natural_step_ = is_good && step_ < natural_step_ ? natural_step_ : factor * step_;
    if (is_good || is_forced) {
        if (aim_at_section(trial)) return;
        forced_steps_ = is_forced ? forced_steps_ + 1 : 0;
        advance(trial);
    }
    plan_step();
}

bool Tracer::aim_at_section(const Trial& trial) {
    if (!course_->section) return false;
    const double before = height(position_);
    const double after = height(trial.end);
    if (side_ * after >= -shortest_step() || step_ <= shortest_step()) return false;
    const double share = before / (before - after);
    if (dot(position_ + share * (trial.end - position_), course_->outwards) <= 0) return false;

    // The root of the cubic through both ends with their slopes, by Newton's method. It is nearly exact, and a step
    // that misses is followed by a far shorter one.
    const double start_slope = height(slope(field_));
    const double end_slope = height(slope(trial.field));
    const double square = 3 * (after - before) - 2 * start_slope - end_slope;
    const double cube = 2 * (before - after) + start_slope + end_slope;
    double root = share;
    for (int i = 0; i < 4; ++i) {
        root -= (before + root * (start_slope + root * (square + root * cube))) /
                (start_slope + root * (2 * square + 3 * root * cube));
    }
    step_ *= root > 0 && root < 1 ? root : share;
    return true;
}

void Tracer::advance(const Trial& trial) {
    const bool is_at_stop = !course_->section && step_ == course_->stops[samples_].distance - distance_;
    distance_ = is_at_stop ? course_->stops[samples_].distance : distance_ + step_;
    position_ = trial.end;
    field_ = trial.field;
    longest_step_ = std::max(longest_step_, step_);
    ++steps_since_sample_;
    is_stuck_ = forced_steps_ > most_forced_steps || field_ == Vec3{} || norm(position_) > largest_value ||
                (course_->section && steps_since_sample_ > most_steps_between_crossings);
    if (!is_stuck_) record_samples();
}

void Tracer::record_samples() {
    const auto record = [&](std::size_t index) {
        points_->push_back({index, course_->sense * distance_, position_, field_});
        ++samples_;
        steps_since_sample_ = 0;
    };
    if (!course_->section) {
        while (samples_ < course_->samples() && course_->stops[samples_].distance <= distance_)
            record(course_->stops[samples_].index);
        return;
    }
    // A line that lies in the plane never gets clear of it, and so never crosses.
    const double above = height(position_);
    if (side_ != 0 && side_ * above <= shortest_step()) {
        if (dot(position_, course_->outwards) > 0) record(samples_);
        side_ = 0;
    }
    if (std::abs(above) > 1e3 * shortest_step()) side_ = std::copysign(1.0, above);
}

void Tracer::plan_step() {
    natural_step_ = std::max(natural_step_, shortest_step());
    step_ = natural_step_;
    if (!course_->section && !has_ended()) step_ = std::min(step_, course_->stops[samples_].distance - distance_);
}

}  // namespace fieldsweep::field

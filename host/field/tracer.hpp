#pragma once

// One field line in one direction: the length of its next step, the points that it has to give, and when it ends.

#include <limits>
#include <optional>
#include <vector>

#include "fieldsweep/field_lines.hpp"

namespace fieldsweep::field {

/// What all the lines of one direction are to do.
struct Course {
    struct Stop {
        double distance;  ///< m, not negative
        std::size_t index;
    };

    double sense = 1;  ///< −1 against B
    double tolerance = 0;
    std::vector<Stop> stops;  ///< by rising distance
    std::optional<PoincareSection> section;
    Vec3 outwards;  ///< in the half-plane of the section

    [[nodiscard]] std::size_t samples() const { return section ? section->turns : stops.size(); }
};

/// One, or two if there are lengths on both sides of the start.
[[nodiscard]] std::vector<Course> courses_of(const LineSampling& sampling, double tolerance);

/// A step that has been tried.
struct Trial {
    Vec3 end;
    double error = 0;  ///< m
    Vec3 field;        ///< at its last stage, which is its end; zero at a singular point

    // Of |B| over its stages.
    double weakest = std::numeric_limits<double>::infinity();
    double strongest = 0;

    void see(const Vec3& b, bool is_singular);
};

class Tracer {
public:
    /// `course` and `points`, to which it appends, must outlive it.
    Tracer(const Course& course, const Trial& start, std::vector<LinePoint>& points);

    [[nodiscard]] const Vec3& position() const { return position_; }
    [[nodiscard]] const Vec3& field() const { return field_; }
    [[nodiscard]] bool has_ended() const { return is_stuck_ || samples_ == course_->samples(); }
    [[nodiscard]] double share_left() const { return 1 - 1.0 * samples_ / course_->samples(); }

    /// The next step, if the field were `b` all along it.
    [[nodiscard]] Vec3 slope(const Vec3& b) const;

    /// Takes the step or refuses it, and chooses the next.
    void judge(const Trial& trial);

private:
    [[nodiscard]] double rounding() const;
    [[nodiscard]] double shortest_step() const;

    /// The distance from the plane of the section, with its sign.
    [[nodiscard]] double height(const Vec3& point) const { return cross(course_->outwards, point).z; }

    /// If the trial has gone through the half-plane and past it, shortens the step to end there.
    [[nodiscard]] bool aim_at_section(const Trial& trial);
    void advance(const Trial& trial);
    void record_samples();
    void plan_step();

    const Course* course_;
    std::vector<LinePoint>* points_;
    Vec3 position_;
    Vec3 field_;
    double distance_ = 0;
    double natural_step_;  ///< what the error allows
    double step_ = 0;      ///< the next, which may stop short at a sample
    double longest_step_;
    std::size_t samples_ = 0;
    double side_ = 0;  ///< the sign of the last height that was clear of the plane; 0 after a crossing
    int forced_steps_ = 0;
    int steps_since_sample_ = 0;
    bool is_stuck_ = false;
};

}  // namespace fieldsweep::field

#pragma once

#include <array>

#include "fieldsweep/vec3.hpp"

namespace fieldsweep::geometry {

struct SineCosine {
    double sine;
    double cosine;
};

/// Exact at multiples of 90°, so that a point on an axis or a face stays on it.
[[nodiscard]] SineCosine sincos_degrees(double degrees);

/// A Placement, ready to be applied.
class RigidMotion {
public:
    explicit RigidMotion(const Placement& placement);

    /// The body's own x, y and z axes in the world.
    [[nodiscard]] const std::array<Vec3, 3>& axes() const { return axes_; }

    [[nodiscard]] Vec3 turn(const Vec3& v) const { return v.x * axes_[0] + v.y * axes_[1] + v.z * axes_[2]; }
    [[nodiscard]] Vec3 turn_back(const Vec3& v) const { return {dot(v, axes_[0]), dot(v, axes_[1]), dot(v, axes_[2])}; }
    [[nodiscard]] Vec3 to_world(const Vec3& point) const { return turn(point) + position_; }
    [[nodiscard]] Vec3 to_body(const Vec3& point) const { return turn_back(point - position_); }

    /// This motion after `first`.
    [[nodiscard]] RigidMotion after(RigidMotion first) const {
        for (Vec3& axis : first.axes_) axis = turn(axis);
        first.position_ = to_world(first.position_);
        return first;
    }

    [[nodiscard]] RigidMotion inverse() const {
        RigidMotion back(Placement{to_body({})});
        for (Vec3& axis : back.axes_) axis = turn_back(axis);
        return back;
    }

private:
    std::array<Vec3, 3> axes_{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
    Vec3 position_;
};

}  // namespace fieldsweep::geometry

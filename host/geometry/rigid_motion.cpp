#include "host/geometry/rigid_motion.hpp"

#include <cmath>
#include <numbers>

namespace fieldsweep::geometry {

SineCosine sincos_degrees(double degrees) {
    int quadrant = 0;
    const double radians = std::remquo(degrees, 90.0, &quadrant) * (std::numbers::pi / 180);
    const double sine = std::sin(radians);
    const double cosine = std::cos(radians);
    switch (static_cast<unsigned>(quadrant) % 4) {
        case 0:
            return {sine, cosine};
        case 1:
            return {cosine, 0 - sine};
        case 2:
            return {0 - sine, -cosine};
        default:
            return {-cosine, sine};
    }
}

RigidMotion::RigidMotion(const Placement& placement) : position_(placement.position) {
    const double degrees = norm(placement.rotation);
    if (degrees == 0) return;
    const Vec3 pivot = placement.rotation / degrees;
    const auto [sine, cosine] = sincos_degrees(degrees);
    for (Vec3& axis : axes_) {
        const Vec3 along = dot(pivot, axis) * pivot;
        axis = along + cosine * (axis - along) + sine * cross(pivot, axis);  // Rodrigues
    }
}

}  // namespace fieldsweep::geometry

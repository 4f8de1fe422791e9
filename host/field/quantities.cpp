#include "host/field/quantities.hpp"

#include <cmath>

#include "kernels/physics/constants.hpp"

namespace fieldsweep::field {

BatchQuantities::BatchQuantities(const FieldQuantities& quantities, Coordinates coordinates) : quantities_(quantities) {
    if (!quantities.angles || coordinates == Coordinates::geodetic) return;
    throw InputError("the quantity angles needs geodetic points; give latitude, longitude and height, or remove it");
}

WantedSums BatchQuantities::sums() const {
    return {true, quantities_.h, quantities_.gradient, quantities_.a, quantities_.potential};
}

void BatchQuantities::complete(FieldBatch& batch, const FieldTargets& sums) {
    const std::span<Vec3> h = sums.j;  // H takes the place of J
    for (std::size_t i = 0; i < h.size(); ++i) h[i] = (sums.b[i] - sums.j[i]) / physics::mu0;

    magnitude_.resize(quantities_.magnitude ? sums.size() : 0);
    for (std::size_t i = 0; i < magnitude_.size(); ++i) magnitude_[i] = norm(sums.b[i]);

    angles_.resize(quantities_.angles ? sums.size() : 0);
    for (std::size_t i = 0; i < angles_.size(); ++i) {
        const auto [north, east, down] = batch.local[i];
        const double horizontal = std::hypot(north, east);
        angles_[i] = {std::atan2(east, north) / physics::radians_per_degree,
                      std::atan2(down, horizontal) / physics::radians_per_degree, horizontal};
    }
    batch.h = h;
    batch.magnitude = magnitude_;
    batch.gradient = sums.gradient;
    batch.a = sums.a;
    batch.potential = sums.v;
    batch.angles = angles_;
}

}  // namespace fieldsweep::field

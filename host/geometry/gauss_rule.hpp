#pragma once

#include <vector>

namespace fieldsweep::geometry {

struct GaussPoint {
    double place;
    double weight;
};

/// The Gauss–Legendre rule on [0, 1], in rising order.
[[nodiscard]] std::vector<GaussPoint> gauss_rule(int points);

}  // namespace fieldsweep::geometry

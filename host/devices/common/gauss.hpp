#pragma once

#include <vector>

namespace fieldsweep::devices {

struct GaussPoint {
    double at;
    double weight;
};

/// The Gauss-Legendre rule on [0, 1], in rising order.
[[nodiscard]] std::vector<GaussPoint> gauss_rule(int count);

}  // namespace fieldsweep::devices

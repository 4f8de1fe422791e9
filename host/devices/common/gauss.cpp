#include "host/devices/common/gauss.hpp"

#include <boost/math/special_functions/legendre.hpp>

namespace fieldsweep::devices {

std::vector<GaussPoint> gauss_rule(int count) {
    std::vector<GaussPoint> rule(count);
    const std::vector<double> zeros = boost::math::legendre_p_zeros<double>(count);
    for (std::size_t i = 0; i < zeros.size(); ++i) {
        const double slope = boost::math::legendre_p_prime(count, zeros[i]);
        const double weight = 1 / ((1 - zeros[i] * zeros[i]) * slope * slope);
        rule[count / 2 + i] = {(1 + zeros[i]) / 2, weight};
        rule[(count - 1) / 2 - i] = {(1 - zeros[i]) / 2, weight};
    }
    return rule;
}

}  // namespace fieldsweep::devices

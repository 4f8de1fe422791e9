#include "host/geometry/gauss_rule.hpp"

#include <boost/math/special_functions/legendre.hpp>
#include <map>

namespace fieldsweep::geometry {

std::vector<GaussPoint> gauss_rule(int points) {
    std::vector<GaussPoint> rule;
    for (const double root : boost::math::legendre_p_zeros<double>(points)) {  // those that are not negative
        const double slope = boost::math::legendre_p_prime(points, root);
        const double weight = 1 / ((1 - root * root) * slope * slope);
        if (root > 0) rule.insert(rule.begin(), {(1 - root) / 2, weight});
        rule.push_back({(1 + root) / 2, weight});
    }
    return rule;
}

const std::vector<GaussPoint>& shared_gauss_rule(int points) {
    thread_local std::map<int, std::vector<GaussPoint>> known;
    std::vector<GaussPoint>& rule = known[points];
    if (rule.empty()) rule = gauss_rule(points);
    return rule;
}

}  // namespace fieldsweep::geometry

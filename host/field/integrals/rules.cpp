#include "host/field/integrals/rules.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/legendre.hpp>
#include <cmath>
#include <numbers>

namespace fieldsweep::field {
namespace {

constexpr int most_gauss_nodes = 64;

/// The trapezoid rule after the substitution. Its error is taken as its difference from the rule of every other node.
const PanelRule& tanh_sinh_panel() {
    static const PanelRule rule = [] {
        constexpr int steps = 48;
        PanelRule made;
        for (int i = 0; i <= steps; ++i) {
            const auto [place, weight] = graded({1.0 * i / steps, 1.0 / steps});
            made.nodes.push_back({place, weight, i % 2 == 0 ? 2.0 : -2.0, 0});
        }
        return made;
    }();
    return rule;
}

}  // namespace

const PanelRule& gauss_panel(int nodes) {
    thread_local std::array<PanelRule, most_gauss_nodes + 1> known;
    PanelRule& rule = known.at(nodes);
    if (!rule.nodes.empty()) return rule;
    for (const geometry::GaussPoint& point : geometry::gauss_rule(nodes)) {
        const auto legendre = [&](int n) {
            return n < 0 ? 0 : std::sqrt(2 * n + 1) * boost::math::legendre_p(n, 2 * point.place - 1);
        };
        rule.nodes.push_back({point.place, point.weight, legendre(nodes - 1), legendre(nodes - 2)});
    }
    return rule;
}

geometry::GaussPoint graded(const geometry::GaussPoint& point) {
    constexpr double reach = 3.1;  // where the place is within 1e-15 of an end
    const double growth = std::exp(reach * (2 * point.place - 1));
    const double odds = std::exp(std::numbers::pi / 2 * (growth - 1 / growth));
    const double slope = std::numbers::pi * reach * (growth + 1 / growth) * odds / ((1 + odds) * (1 + odds));
    return {odds / (1 + odds), slope * point.weight};
}

FirstRule::FirstRule(double convergence, double aim, bool may_have_singular_ends) {
    if (std::isinf(convergence)) {
        rule = &gauss_panel(1);
        of_highest = of_next_highest = 0;
        return;
    }
    // The margin is for singularities that are stronger than a pole.
    const double needed = convergence > 1 ? geometry::gauss_nodes_for(convergence, 0.03 * aim) : most_gauss_nodes + 1;
    if (needed > most_gauss_nodes) {
        is_graded = may_have_singular_ends;
        rule = is_graded ? &tanh_sinh_panel() : &gauss_panel(halved_panel_nodes);
        return;
    }
    // n nodes see the degrees up to n − 1 and err by that of 2n. Each degree is weaker than the last by `decay`.
    const int nodes = std::max(2, static_cast<int>(std::ceil(needed)));
    const double decay = 1 / std::sqrt(convergence);
    double to_degree_n = 1;
    for (int n = 0; n < nodes; ++n) to_degree_n *= decay;
    rule = &gauss_panel(nodes);
    of_magnitude = to_degree_n * to_degree_n;
    of_highest = 4 * to_degree_n * decay;
    of_next_highest = of_highest * decay;
}

}  // namespace fieldsweep::field

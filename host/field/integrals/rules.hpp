#pragma once

// Quadrature rules on [0, 1] that estimate their own error.

#include <vector>

#include "host/geometry/gauss_rule.hpp"

namespace fieldsweep::field {

struct PanelRule {
    struct Node {
        double place;
        double weight;

        // Factors on the weight, that give the two highest coefficients of the integrand that the rule can see.
        double highest;
        double next_highest;
    };

    std::vector<Node> nodes;
};

inline constexpr int halved_panel_nodes = 16;

[[nodiscard]] const PanelRule& gauss_panel(int nodes);

/// The tanh-sinh substitution, which crowds nodes towards both ends so that a logarithm there does no harm.
[[nodiscard]] geometry::GaussPoint graded(const geometry::GaussPoint& point);

/// The rule with which an integral starts.
struct FirstRule {
    const PanelRule* rule;
    bool is_graded = false;  ///< and so are its halves

    // What the error is of the integrand's magnitude, of its highest coefficient, and of the next.
    double of_magnitude = 0;
    double of_highest = 0.5;
    double of_next_highest = 0.5;

    /// `convergence` is as from gauss_convergence(): 1 if nothing is known, and infinite for a constant. If a Gauss
    /// rule can reach the relative `aim` by it, that is taken.
    FirstRule(double convergence, double aim, bool may_have_singular_ends);

    [[nodiscard]] double error(double magnitude, double highest, double next_highest) const {
        return of_magnitude * magnitude + of_highest * highest + of_next_highest * next_highest;
    }
};

}  // namespace fieldsweep::field

#pragma once

#include <span>
#include <vector>

#include "host/fem/problem.hpp"

namespace fieldsweep::fem {

/// Writes the potential of each node, be it free, fixed or hanging, as a sum over the unknowns and the drive.
class Unknowns {
public:
    struct Term {
        int unknown;  ///< count() stands for the drive
        double weight;
    };

    explicit Unknowns(const Problem& problem);

    [[nodiscard]] int count() const { return count_; }
    [[nodiscard]] std::span<const Term> terms(std::size_t node) const {
        return std::span(terms_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
    }

    [[nodiscard]] std::vector<double> potentials(std::span<const double> unknowns, double drive) const;

    /// Turns derivatives by the nodes' potentials into derivatives by the unknowns.
    [[nodiscard]] std::vector<double> reduce(std::span<const double> by_node) const;

private:
    int count_ = 0;
    std::vector<Term> terms_;
    std::vector<std::size_t> starts_;
};

}  // namespace fieldsweep::fem

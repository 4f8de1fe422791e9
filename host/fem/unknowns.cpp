#include "host/fem/unknowns.hpp"

namespace fieldsweep::fem {
namespace {

constexpr int drive_placeholder = -1;

const FixedPotential* fixed_at(const Problem& problem, const Point& node) {
    for (const FixedPotential& fixed : problem.fixed) {
        if (fixed.where.contains(node)) return &fixed;
    }
    return nullptr;
}

void add_term(std::vector<Unknowns::Term>& sum, int unknown, double weight) {
    for (Unknowns::Term& term : sum) {
        if (term.unknown != unknown) continue;
        term.weight += weight;
        return;
    }
    sum.push_back({unknown, weight});
}

}  // namespace

Unknowns::Unknowns(const Problem& problem) {
    const Mesh& mesh = problem.mesh;
    std::vector<bool> hangs(mesh.nodes.size());
    for (const HangingNode& hanging : mesh.hanging) hangs[hanging.node] = true;

    std::vector<std::vector<Term>> sums(mesh.nodes.size());
    for (std::size_t node = 0; node < sums.size(); ++node) {
        if (hangs[node]) continue;
        const FixedPotential* fixed = fixed_at(problem, mesh.nodes[node]);
        if (fixed == nullptr) {
            sums[node].push_back({count_++, 1});
        } else if (fixed->value != 0) {
            sums[node].push_back({drive_placeholder, fixed->value});
        }
    }
    for (const auto& [node, masters, weights] : mesh.hanging) {
        for (int i = 0; i < 3; ++i) {
            for (const Term& term : sums[masters[i]]) add_term(sums[node], term.unknown, weights[i] * term.weight);
        }
    }
    starts_.push_back(0);
    for (const std::vector<Term>& sum : sums) {
        for (const Term& term : sum) {
            terms_.push_back({term.unknown == drive_placeholder ? count_ : term.unknown, term.weight});
        }
        starts_.push_back(terms_.size());
    }
}

std::vector<double> Unknowns::potentials(std::span<const double> unknowns, double drive) const {
    std::vector<double> result(starts_.size() - 1);
    for (std::size_t node = 0; node < result.size(); ++node) {
        for (const Term& term : terms(node)) {
            result[node] += term.weight * (term.unknown == count_ ? drive : unknowns[term.unknown]);
        }
    }
    return result;
}

std::vector<double> Unknowns::reduce(std::span<const double> by_node) const {
    std::vector<double> result(count_ + 1);
    for (std::size_t node = 0; node < by_node.size(); ++node) {
        for (const Term& term : terms(node)) result[term.unknown] += term.weight * by_node[node];
    }
    result.pop_back();
    return result;
}

}  // namespace fieldsweep::fem

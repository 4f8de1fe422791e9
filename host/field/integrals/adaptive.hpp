#pragma once

// Many integrals over [0, 1] at once. Each round gathers the new nodes of all of them, so that the integrand gets large
// batches. The integrand may itself be such a batch of integrals.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "host/field/integrals/rules.hpp"

namespace fieldsweep::field {

template <std::size_t N>
struct Estimate {
    std::array<double, N> value{};
    double magnitude = 0;  ///< what the value would be if nothing in it cancelled
    double error = 0;

    void add(const Estimate& term, double weight = 1) {
        for (std::size_t k = 0; k < N; ++k) value[k] += weight * term.value[k];
        magnitude += std::abs(weight) * term.magnitude;
        error += std::abs(weight) * term.error;
    }
};

template <std::size_t N>
[[nodiscard]] double sum_of_moduli(const std::array<double, N>& values) {
    double sum = 0;
    for (const double value : values) sum += std::abs(value);
    return sum;
}

struct Interval {
    double tolerance;  ///< absolute; infinite for no more than the first rule
    FirstRule first;
};

struct IntervalNode {
    std::uint32_t interval;
    double place;
    double weight;
};

template <std::size_t N>
class AdaptiveIntegrals {
public:
    /// `integrand(nodes, values)` gives an Estimate at each node. Panels are halved only while `may_refine()` holds.
    template <class Integrand, class MayRefine>
    static std::vector<Estimate<N>> of(std::span<const Interval> intervals, std::size_t nodes_at_once,
                                       const Integrand& integrand, const MayRefine& may_refine) {
        AdaptiveIntegrals all(intervals, nodes_at_once);
        while (!all.panels_.empty()) {
            all.evaluate_new_panels(integrand);
            all.settle_or_split(may_refine());
        }
        return std::move(all.results_);
    }

private:
    static constexpr std::size_t most_panels = 200;

    struct Panel {
        std::uint32_t interval;
        const PanelRule* rule;
        double from = 0;
        double length = 1;
        bool is_new = true;
        bool is_final = false;  ///< halving it has not helped, so its error is rounding
        Estimate<N> sum;        ///< its error is that of the integrand's values
        double own_error = 0;

        // Of the panel that this one and the next are the halves of.
        std::array<double, N> parent_value{};
        double parent_error = 0;
    };

    AdaptiveIntegrals(std::span<const Interval> intervals, std::size_t nodes_at_once)
        : intervals_(intervals), nodes_at_once_(nodes_at_once), results_(intervals.size()) {
        panels_.reserve(intervals.size());
        for (std::uint32_t i = 0; i < intervals.size(); ++i) panels_.push_back({i, intervals[i].first.rule});
    }

    template <class Integrand>
    void evaluate_new_panels(const Integrand& integrand) {
        for (std::size_t first = 0, end = 0; first < panels_.size(); first = end) {
            nodes_.clear();
            for (; end < panels_.size() && nodes_.size() < nodes_at_once_; ++end) add_nodes(panels_[end]);
            values_.resize(nodes_.size());
            integrand(std::span<const IntervalNode>(nodes_), std::span(values_));
            std::size_t node = 0;
            for (Panel& panel : std::span(panels_).subspan(first, end - first)) {
                if (!panel.is_new) continue;
                sum_panel(panel, node);
                node += panel.rule->nodes.size();
            }
        }
    }

    void add_nodes(const Panel& panel) {
        if (!panel.is_new) return;
        const bool is_graded = intervals_[panel.interval].first.is_graded;
        const bool is_whole = panel.length == 1;
        for (const PanelRule::Node& node : panel.rule->nodes) {
            geometry::GaussPoint point{panel.from + panel.length * node.place, panel.length * node.weight};
            if (is_graded && !is_whole) point = graded(point);  // the first rule comes graded
            nodes_.push_back({panel.interval, point.place, point.weight});
        }
    }

    void sum_panel(Panel& panel, std::size_t first_node) const {
        std::array<std::array<double, N>, 2> tails{};
        Estimate<N> sum;
        for (std::size_t i = 0; i < panel.rule->nodes.size(); ++i) {
            const double weight = nodes_[first_node + i].weight;
            const Estimate<N>& value = values_[first_node + i];
            sum.add(value, weight);
            // What a graded rule leaves out at the ends is nothing beside a logarithm, but shows a pole.
            const double place = nodes_[first_node + i].place;
            if (const double rest = std::min(place, 1 - place); rest < 1e-14) sum.error += rest * value.magnitude;
            for (std::size_t k = 0; k < N; ++k) {
                tails[0][k] += (weight * panel.rule->nodes[i].highest) * value.value[k];
                tails[1][k] += (weight * panel.rule->nodes[i].next_highest) * value.value[k];
            }
        }
        const double highest = sum_of_moduli(tails[0]);
        const double next_highest = sum_of_moduli(tails[1]);
        const FirstRule& first = intervals_[panel.interval].first;
        panel.sum = sum;
        panel.own_error =
            panel.length == 1 ? first.error(sum.magnitude, highest, next_highest) : 0.5 * (highest + next_highest);
    }

    /// The change from a panel to its halves is about its own error, and so bounds theirs.
    static void compare_with_parent(Panel& left, Panel& right) {
        std::array<double, N> change = left.parent_value;
        for (std::size_t k = 0; k < N; ++k) change[k] -= left.sum.value[k] + right.sum.value[k];
        const double error = left.own_error + right.own_error;
        const double share = error > 0 ? std::clamp(sum_of_moduli(change) / error, 0.01, 1.0) : 1;
        const bool is_rounding =
            error > 0.7 * left.parent_error && error < 1e-10 * (left.sum.magnitude + right.sum.magnitude);
        for (Panel* half : {&left, &right}) {
            half->own_error *= share;
            half->is_final = is_rounding;
        }
    }

    void settle_or_split(bool may_refine) {
        next_.clear();
        for (std::size_t first = 0, end = 0; first < panels_.size(); first = end) {
            const std::uint32_t interval = panels_[first].interval;
            Estimate<N> total;
            double own_error = 0;
            for (; end < panels_.size() && panels_[end].interval == interval; ++end) {
                Panel& panel = panels_[end];
                if (panel.is_new && panel.parent_error > 0) compare_with_parent(panel, panels_[end + 1]);
                panel.is_new = false;
                total.add(panel.sum);
                own_error += panel.own_error;
            }
            const double tolerance = std::max(intervals_[interval].tolerance, 1e-15 * total.magnitude);
            const std::span<const Panel> own = std::span(panels_).subspan(first, end - first);
            const auto is_split = [&](const Panel& panel) {
                return !panel.is_final && panel.length > 1e-13 &&
                       panel.own_error * static_cast<double>(own.size()) > tolerance;
            };
            if (may_refine && own_error > tolerance && own.size() < most_panels &&
                std::any_of(own.begin(), own.end(), is_split)) {
                for (const Panel& panel : own) is_split(panel) ? add_halves(panel) : next_.push_back(panel);
            } else {
                total.error += own_error;
                results_[interval] = total;
            }
        }
        std::swap(panels_, next_);
    }

    void add_halves(const Panel& panel) {
        Panel half{panel.interval, &gauss_panel(halved_panel_nodes), panel.from, panel.length / 2};
        next_.push_back(half);
        next_.back().parent_value = panel.sum.value;
        next_.back().parent_error = panel.own_error;
        half.from += half.length;
        next_.push_back(half);
    }

    std::span<const Interval> intervals_;
    std::size_t nodes_at_once_;
    std::vector<Estimate<N>> results_;
    std::vector<Panel> panels_;  ///< of the unfinished integrals, with those of each together
    std::vector<Panel> next_;
    std::vector<IntervalNode> nodes_;
    std::vector<Estimate<N>> values_;
};

}  // namespace fieldsweep::field

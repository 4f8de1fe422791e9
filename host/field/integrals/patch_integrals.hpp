#pragma once

// Integrals of a field over sets of patches, each to a tolerance of its own value. A patch is integrated one coordinate
// within another, so a singular line across it costs the square of a logarithm, wherever it runs.

#include <functional>
#include <limits>

#include "host/field/integrals/adaptive.hpp"
#include "host/field/integrals/patches.hpp"
#include "host/field/integrals/source_layout.hpp"

namespace fieldsweep::field {

inline constexpr double default_integral_tolerance = 1e-7;

/// What the error of an integral is relative to: its size, or a millionth of its parts' if they cancel.
[[nodiscard]] inline double scale_of(double size, double magnitude) { return std::max(size, 1e-6 * magnitude); }

struct PatchNode {
    const Patch* patch;
    std::uint32_t job;
    Vec3 element;  ///< I dl or n dS
};

template <std::size_t N>
class PatchIntegrals {
public:
    /// One integral, over several patches.
    struct Job {
        std::span<const Patch> patches;
        Estimate<N> known;  ///< a part of it that needs no integration
    };

    struct Method {
        /// Gives the value and the magnitude at each node.
        std::function<void(std::span<const Vec3> points, std::span<const PatchNode> nodes,
                           std::span<Estimate<N>> values)>
            integrand;
        double (*size_of)(const std::array<double, N>&);
        const SourceLayout* sources;  ///< of the field
        double tolerance;
        std::size_t points_at_once;
        bool is_axisymmetric = false;  ///< the integrand does not depend on a patch's azimuth
    };

    static std::vector<Estimate<N>> of(std::span<const Job> jobs, const Method& method) {
        PatchIntegrals all(jobs, method);
        // The first pass, with one rule for each patch, shows how much accuracy the sum needs.
        for (int pass = 0; pass < 4 && !all.open_.empty(); ++pass) {
            all.integrate_open_parts();
            all.reopen_coarse_parts();
        }
        return std::move(all.totals_);
    }

private:
    /// On average for one job. It bounds the work on an integrand that is nothing but rounding errors.
    static constexpr double most_points = 1e7;

    struct Part {
        const Patch* patch;
        std::uint32_t job;
        double gap;
        double aim;  ///< relative, for its first rules
        double tolerance = std::numeric_limits<double>::infinity();
        Estimate<N> sum;
    };

    /// A part with some of its coordinates fixed.
    struct Slice {
        const Part* part;
        double tolerance;
        std::array<double, 2> coordinates{};
    };

    PatchIntegrals(std::span<const Job> jobs, const Method& method)
        : jobs_(jobs),
          method_(method),
          totals_(jobs.size()),
          points_left_(most_points * static_cast<double>(jobs.size())) {
        for (std::uint32_t job = 0; job < jobs.size(); ++job) {
            totals_[job] = jobs[job].known;
            for (const Patch& patch : jobs[job].patches) {
                open_.push_back(parts_.size());
                parts_.push_back({&patch, job, method.sources->gap(patch.extent()), method.tolerance});
            }
        }
    }

    void integrate_open_parts() {
        for (int depth = 0; depth <= 2; ++depth) {
            std::vector<Slice> slices;
            for (const std::size_t index : open_) {
                if (parts_[index].patch->depth() == depth) slices.push_back({&parts_[index], parts_[index].tolerance});
            }
            const std::vector<Estimate<N>> sums = integrate(slices, 0, depth);
            for (std::size_t i = 0; i < sums.size(); ++i) parts_[slices[i].part - parts_.data()].sum = sums[i];
        }
    }

    /// Shares the tolerance of each unfinished job among its parts, and opens those that exceed their share.
    void reopen_coarse_parts() {
        open_.clear();
        for (std::size_t job = 0, first = 0; job < jobs_.size(); first += jobs_[job++].patches.size()) {
            const std::span<Part> parts = std::span(parts_).subspan(first, jobs_[job].patches.size());
            Estimate<N>& total = totals_[job] = jobs_[job].known;
            for (const Part& part : parts) total.add(part.sum);
            const double allowed = method_.tolerance * scale_of(method_.size_of(total.value), total.magnitude);
            if (total.error <= allowed || points_left_ <= 0) continue;
            const double share = 0.8 * allowed / static_cast<double>(parts.size());
            for (Part& part : parts) {
                // One that has missed a tolerance as tight as this would only miss it again.
                if (part.sum.error <= share || (part.sum.error > part.tolerance && share > 0.1 * part.tolerance))
                    continue;
                part.tolerance = share;
                part.aim = std::max(0.1 * share / part.sum.magnitude, 1e-16);
                open_.push_back(&part - parts_.data());
            }
        }
    }

    [[nodiscard]] FirstRule first_rule(const Part& part, int coordinate) const {
        const Patch& patch = *part.patch;
        const bool is_azimuth = patch.has_axis() && coordinate == 0;
        if (is_azimuth && method_.is_axisymmetric) return {std::numeric_limits<double>::infinity(), 0, false};
        const bool has_ends = patch.kind != Patch::Kind::winding && !(is_azimuth && patch.span == 2 * physics::pi);
        return {patch.convergence(coordinate, part.gap), part.aim, has_ends};
    }

    /// Over `coordinate` and those after it. Coordinate `depth` runs along the lines.
    std::vector<Estimate<N>> integrate(std::span<const Slice> slices, int coordinate, int depth) {
        const bool is_last = coordinate == depth;
        std::vector<Interval> intervals;
        intervals.reserve(slices.size());
        for (const Slice& slice : slices) {
            const bool is_alike = !intervals.empty() && (&slice)[-1].part == slice.part;
            intervals.push_back({(is_last ? 1 : 0.5) * slice.tolerance,
                                 is_alike ? intervals.back().first : first_rule(*slice.part, coordinate)});
        }
        const auto integrand = [&](std::span<const IntervalNode> nodes, std::span<Estimate<N>> values) {
            if (is_last) return evaluate(slices, nodes, values);
            std::vector<Slice> inner;
            for (const IntervalNode& node : nodes) {
                Slice& slice = inner.emplace_back(slices[node.interval]);
                slice.coordinates[coordinate] = node.place;
                slice.tolerance *= 0.25 * std::max(1.0, 1e-3 / node.weight);  // a node of little weight may be rough
            }
            const std::vector<Estimate<N>> sums = integrate(inner, coordinate + 1, depth);
            std::copy(sums.begin(), sums.end(), values.begin());
        };
        const std::size_t at_once = is_last ? method_.points_at_once : method_.points_at_once / 8;
        return AdaptiveIntegrals<N>::of(intervals, at_once, integrand, [&] { return points_left_ > 0; });
    }

    void evaluate(std::span<const Slice> slices, std::span<const IntervalNode> nodes, std::span<Estimate<N>> values) {
        points_.resize(nodes.size());
        nodes_.resize(nodes.size());
        PatchLine line;
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            const Slice& slice = slices[nodes[i].interval];
            if (i == 0 || nodes[i].interval != nodes[i - 1].interval) line = slice.part->patch->line(slice.coordinates);
            points_[i] = line.start + nodes[i].place * line.step;
            nodes_[i] = {slice.part->patch, slice.part->job, line.element + nodes[i].place * line.slope};
        }
        points_left_ -= static_cast<double>(nodes.size());
        method_.integrand(points_, nodes_, values);
    }

    std::span<const Job> jobs_;
    const Method& method_;
    std::vector<Estimate<N>> totals_;
    double points_left_;
    std::vector<Part> parts_;
    std::vector<std::size_t> open_;
    std::vector<Vec3> points_;
    std::vector<PatchNode> nodes_;
};

}  // namespace fieldsweep::field

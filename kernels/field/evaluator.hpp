#pragma once

// The interface between field maps and the methods that evaluate them: direct sums and the tree, on the CPU or a GPU,
// and rings and shells for harmonics. An evaluator stands for one set of sources. It may decline points that
// it cannot serve accurately or cheaply, and the host hands those to the next evaluator.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/physics/magnetic/records.hpp"

namespace fieldsweep {

/// Points, and the sums that evaluators add to. A sum that is empty is not wanted.
struct FieldTargets {
    std::span<const Vec3> points;
    std::span<Vec3> b;
    std::span<std::uint8_t> singular;  ///< set to 1 where a piece was left out, because its field is unbounded there
    std::span<Vec3> j;                 ///< the polarization at the point
    std::span<std::array<Vec3, 3>> gradient;
    std::span<Vec3> a;
    std::span<double> v;

    [[nodiscard]] std::size_t size() const { return points.size(); }
    [[nodiscard]] FieldTargets part(std::size_t first, std::size_t count) const {
        const auto cut = [&](auto all) { return all.empty() ? all : all.subspan(first, count); };
        return {cut(points), cut(b), cut(singular), cut(j), cut(gradient), cut(a), cut(v)};
    }

    /// Adds the sums of point `from` of `other`, which has all that these want, to those of point `to`.
    void add(std::size_t to, const FieldTargets& other, std::size_t from, double weight = 1) const {
        singular[to] |= other.singular[from];
        if (!b.empty()) b[to] += weight * other.b[from];
        if (!j.empty()) j[to] += weight * other.j[from];
        for (std::size_t row = 0; row < 3 && !gradient.empty(); ++row) {
            gradient[to][row] += weight * other.gradient[from][row];
        }
        if (!a.empty()) a[to] += weight * other.a[from];
        if (!v.empty()) v[to] += weight * other.v[from];
    }

    void add(std::size_t to, const physics::magnetic::Gradient<double>& sum) const {
        gradient[to][0] += sum.x;
        gradient[to][1] += sum.y;
        gradient[to][2] += sum.z;
    }

    void add(std::size_t to, const physics::magnetic::Potentials<double>& sum) const {
        if (!a.empty()) a[to] += sum.a;
        if (!v.empty()) v[to] += sum.v;
    }
};

/// Which of the sums of FieldTargets are wanted.
struct WantedSums {
    bool b = false;
    bool j = false;
    bool gradient = false;
    bool a = false;
    bool v = false;

    [[nodiscard]] static WantedSums of(const FieldTargets& targets) {
        return {!targets.b.empty(), !targets.j.empty(), !targets.gradient.empty(), !targets.a.empty(),
                !targets.v.empty()};
    }
    friend bool operator==(const WantedSums&, const WantedSums&) = default;
};

/// The memory of some sums.
class FieldSums {
public:
    /// Targets at `points` whose sums are zero. They are valid until the next call.
    FieldTargets reset(std::span<const Vec3> points, const WantedSums& wanted) {
        const auto zeros = [&](auto& values, bool is_wanted) {
            values.assign(is_wanted ? points.size() : 0, {});
            return std::span(values);
        };
        return {points,
                zeros(b_, wanted.b),
                zeros(singular_, true),
                zeros(j_, wanted.j),
                zeros(gradient_, wanted.gradient),
                zeros(a_, wanted.a),
                zeros(v_, wanted.v)};
    }

private:
    std::vector<Vec3> b_;
    std::vector<std::uint8_t> singular_;
    std::vector<Vec3> j_;
    std::vector<std::array<Vec3, 3>> gradient_;
    std::vector<Vec3> a_;
    std::vector<double> v_;
};

class FieldEvaluator {
public:
    using Indices = std::vector<std::size_t>;

    virtual ~FieldEvaluator() = default;

    /// An estimate of the time that add_field() takes for this many points.
    [[nodiscard]] virtual double seconds(std::size_t points) const = 0;

    /// Adds the field of the sources at `targets`, but for those whose indices it returns. If it throws DeviceError it
    /// has added nothing. One thread at a time may call it.
    [[nodiscard]] virtual Indices add_field(const FieldTargets& targets) = 0;
};

/// Offers `evaluator` the targets at `indices`, and returns the indices of those that it declines.
[[nodiscard]] inline FieldEvaluator::Indices add_field_at(FieldEvaluator& evaluator, const FieldTargets& targets,
                                                          const FieldEvaluator::Indices& indices) {
    if (indices.empty()) return {};
    std::vector<Vec3> points(indices.size());
    for (std::size_t i = 0; i < indices.size(); ++i) points[i] = targets.points[indices[i]];
    FieldSums sums;
    const FieldTargets own = sums.reset(points, WantedSums::of(targets));
    FieldEvaluator::Indices declined = evaluator.add_field(own);
    for (std::size_t i = 0; i < indices.size(); ++i) targets.add(indices[i], own, i);
    for (std::size_t& index : declined) index = indices[index];
    return declined;
}

}  // namespace fieldsweep

#pragma once

#include <algorithm>
#include <limits>

#include "fieldsweep/vec3.hpp"

namespace fieldsweep::geometry {

/// The box with sides along the axes that holds the points added to it.
struct Extent {
    static constexpr double far = std::numeric_limits<double>::infinity();

    Vec3 least{far, far, far};
    Vec3 most{-far, -far, -far};

    void add(const Vec3& p) { add(Extent{p, p}); }

    void add(const Extent& box) {
        least = {std::min(least.x, box.least.x), std::min(least.y, box.least.y), std::min(least.z, box.least.z)};
        most = {std::max(most.x, box.most.x), std::max(most.y, box.most.y), std::max(most.z, box.most.z)};
    }

    [[nodiscard]] Vec3 centre() const { return 0.5 * (least + most); }
    [[nodiscard]] double diagonal() const { return norm(most - least); }

    [[nodiscard]] Extent grown(double margin) const {
        return {least - Vec3{margin, margin, margin}, most + Vec3{margin, margin, margin}};
    }

    [[nodiscard]] bool overlaps(const Extent& box) const {
        return least.x <= box.most.x && box.least.x <= most.x && least.y <= box.most.y && box.least.y <= most.y &&
               least.z <= box.most.z && box.least.z <= most.z;
    }

    /// The part of this that is in `box`.
    [[nodiscard]] Extent within(const Extent& box) const {
        return {{std::max(least.x, box.least.x), std::max(least.y, box.least.y), std::max(least.z, box.least.z)},
                {std::min(most.x, box.most.x), std::min(most.y, box.most.y), std::min(most.z, box.most.z)}};
    }

    /// The distance between the two; 0 if they overlap.
    [[nodiscard]] double gap(const Extent& box) const {
        const Extent shared = within(box);
        const Vec3 apart = shared.least - shared.most;
        return norm(Vec3{std::max(apart.x, 0.0), std::max(apart.y, 0.0), std::max(apart.z, 0.0)});
    }

    [[nodiscard]] bool holds(const Extent& box) const {
        return squared_distance(box.least) + squared_distance(box.most) == 0;
    }

    [[nodiscard]] double squared_distance(const Vec3& p) const {
        const Vec3 offset = p - Vec3{std::clamp(p.x, least.x, most.x), std::clamp(p.y, least.y, most.y),
                                     std::clamp(p.z, least.z, most.z)};
        return dot(offset, offset);
    }
};

template <class Points>
[[nodiscard]] Extent extent_around(const Points& points) {
    Extent extent;
    for (const Vec3& point : points) extent.add(point);
    return extent;
}

}  // namespace fieldsweep::geometry

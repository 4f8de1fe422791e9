#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "fieldsweep/vec3.hpp"

namespace fieldsweep::geometry {

using LineSegment = std::array<Vec3, 2>;

/// A sphere that holds an element, to rule out most pairs quickly.
struct Ball {
    Vec3 centre;
    double radius = 0;

    [[nodiscard]] bool meets(const Ball& other) const {
        const double reach = radius + other.radius;
        return dot(centre - other.centre, centre - other.centre) <= reach * reach;
    }
};

/// Calls `visit(i, j)` for each pair of `balls` that meet, with j ≤ i. It is quick if runs of them are compact in
/// space.
template <class Visit>
void for_meeting_balls(const std::vector<Ball>& balls, const Visit& visit) {
    constexpr std::size_t run = 16;
    std::vector<Ball> covers;
    for (std::size_t i = 0; i < balls.size(); ++i) {
        if (i % run == 0) covers.push_back({balls[std::min(i + run / 2, balls.size() - 1)].centre, 0});
        covers.back().radius =
            std::max(covers.back().radius, norm(balls[i].centre - covers.back().centre) + balls[i].radius);
        for (std::size_t cover = 0; cover < covers.size(); ++cover) {
            if (!balls[i].meets(covers[cover])) continue;
            for (std::size_t j = cover * run; j < std::min(i + 1, (cover + 1) * run); ++j) {
                if (balls[i].meets(balls[j])) visit(static_cast<std::uint32_t>(i), static_cast<std::uint32_t>(j));
            }
        }
    }
}

[[nodiscard]] Ball ball_around(const LineSegment& segment);
[[nodiscard]] Ball ball_around(const std::array<Vec3, 3>& triangle);

[[nodiscard]] Vec3 nearest_point(const LineSegment& segment, const Vec3& point);
[[nodiscard]] Vec3 nearest_point(const std::array<Vec3, 3>& triangle, const Vec3& point);

/// The point of `segment` that is nearest to `other`.
[[nodiscard]] Vec3 nearest_point(const LineSegment& segment, const LineSegment& other);

/// Where `segment` passes through `triangle` or its border, unless it lies in its plane.
[[nodiscard]] std::optional<Vec3> crossing(const LineSegment& segment, const std::array<Vec3, 3>& triangle);

template <class Element>
[[nodiscard]] double distance(const Element& element, const Vec3& point) {
    return norm(nearest_point(element, point) - point);
}

}  // namespace fieldsweep::geometry

#pragma once

#include <algorithm>
#include <cmath>

namespace fieldsweep::fem {

/// A point or a vector. In an axisymmetric problem x is the radius and y runs along the axis.
struct Point {
    double x = 0;
    double y = 0;

    constexpr Point& operator+=(const Point& other) { return *this = *this + other; }

    friend constexpr Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y}; }
    friend constexpr Point operator-(const Point& a, const Point& b) { return {a.x - b.x, a.y - b.y}; }
    friend constexpr Point operator*(double s, const Point& a) { return {s * a.x, s * a.y}; }
};

constexpr double dot(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y; }
constexpr double cross(const Point& a, const Point& b) { return a.x * b.y - a.y * b.x; }
inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }

/// A rectangle along the axes, with its edges. It may be as thin as a line.
struct Box {
    Point low;
    Point high;

    [[nodiscard]] constexpr Point size() const { return high - low; }
    [[nodiscard]] constexpr Point centre() const { return 0.5 * (low + high); }
    [[nodiscard]] constexpr bool contains(const Point& p) const {
        return low.x <= p.x && p.x <= high.x && low.y <= p.y && p.y <= high.y;
    }
    [[nodiscard]] constexpr Point nearest_to(const Point& p) const {
        return {std::clamp(p.x, low.x, high.x), std::clamp(p.y, low.y, high.y)};
    }
    /// The point at these fractions of the width and the height.
    [[nodiscard]] constexpr Point at(const Point& fraction) const {
        return {low.x + fraction.x * size().x, low.y + fraction.y * size().y};
    }
};

}  // namespace fieldsweep::fem

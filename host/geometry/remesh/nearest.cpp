#include "host/geometry/remesh/nearest.hpp"

#include <bit>

namespace fieldsweep::geometry {
namespace {

constexpr std::size_t facets_in_leaf = 2;

double squared_distance(const Vec3& a, const Vec3& b) { return dot(a - b, a - b); }

double squared_distance(const Vec3& p, const Extent& box) {
    return squared_distance(p, Vec3{std::clamp(p.x, box.least.x, box.most.x), std::clamp(p.y, box.least.y, box.most.y),
                                    std::clamp(p.z, box.least.z, box.most.z)});
}

Vec3 nearest_on_segment(const Vec3& p, const Vec3& a, const Vec3& b) {
    const double squared_length = squared_distance(a, b);
    return squared_length > 0 ? a + std::clamp(dot(p - a, b - a) / squared_length, 0.0, 1.0) * (b - a) : a;
}

/// The foot of `p` in the plane if that is inside, and otherwise a point of a side that the foot lies beyond.
Vec3 nearest_on_facet(const Vec3& p, const Facet& facet, const Vec3& normal) {
    std::optional<Vec3> best;
    for (int k = 0; k < 3; ++k) {
        const Vec3& a = facet[k];
        const Vec3& b = facet[(k + 1) % 3];
        if (dot(cross(b - a, p - a), normal) > 0) continue;
        const Vec3 candidate = nearest_on_segment(p, a, b);
        if (!best || squared_distance(p, candidate) < squared_distance(p, *best)) best = candidate;
    }
    return best ? *best : p - dot(p - facet[0], normal) / dot(normal, normal) * normal;
}

}  // namespace

struct NearestPoints::Search {
    Vec3 point;
    Vec3 facing;
    double squared_reach;
    bool any_will_do;
    std::optional<Vec3> found;
};

NearestPoints::NearestPoints(std::vector<Facet> facets)
    : facets_(std::move(facets)), boxes_(2 * std::bit_ceil(facets_.size() / facets_in_leaf + 1)) {
    build(1, 0, facets_.size());
}

void NearestPoints::build(std::size_t node, std::size_t first, std::size_t last) {
    const auto centre = [](const Facet& facet) { return facet[0] + facet[1] + facet[2]; };
    Extent centres;
    for (std::size_t i = first; i < last; ++i) {
        for (const Vec3& corner : facets_[i]) boxes_[node].add(corner);
        centres.add(centre(facets_[i]));
    }
    if (last - first <= facets_in_leaf) return;

    const Vec3 size = centres.most - centres.least;
    const auto axis = size.x >= std::max(size.y, size.z) ? &Vec3::x : size.y >= size.z ? &Vec3::y : &Vec3::z;
    const std::size_t middle = (first + last) / 2;
    std::nth_element(facets_.begin() + first, facets_.begin() + middle, facets_.begin() + last,
                     [&](const Facet& a, const Facet& b) { return centre(a).*axis < centre(b).*axis; });
    build(2 * node, first, middle);
    build(2 * node + 1, middle, last);
}

void NearestPoints::search(std::size_t node, std::size_t first, std::size_t last, Search& state) const {
    if (last - first <= facets_in_leaf) {
        for (std::size_t i = first; i < last; ++i) {
            const Facet& facet = facets_[i];
            const Vec3 normal = cross(facet[1] - facet[0], facet[2] - facet[0]);
            if (dot(normal, state.facing) < 0) continue;
            const Vec3 candidate = nearest_on_facet(state.point, facet, normal);
            if (squared_distance(candidate, state.point) > state.squared_reach) continue;
            state.found = candidate;
            state.squared_reach = state.any_will_do ? -1 : squared_distance(candidate, state.point);
        }
        return;
    }
    const std::array bounds{first, (first + last) / 2, last};
    const std::array gaps{squared_distance(state.point, boxes_[2 * node]),
                          squared_distance(state.point, boxes_[2 * node + 1])};
    const std::size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
    for (const std::size_t child : {nearer, 1 - nearer}) {
        if (gaps[child] <= state.squared_reach) search(2 * node + child, bounds[child], bounds[child + 1], state);
    }
}

std::optional<Vec3> NearestPoints::nearest(const Vec3& point, double reach, const Vec3& facing) const {
    Search state{point, facing, reach * reach, false};
    search(1, 0, facets_.size(), state);
    return state.found;
}

bool NearestPoints::is_within(const Vec3& point, double reach) const {
    Search state{point, {}, reach * reach, true};
    search(1, 0, facets_.size(), state);
    return state.found.has_value();
}

}  // namespace fieldsweep::geometry

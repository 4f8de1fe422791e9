#pragma once

// Gauss rules over the volume of a body, for its multipole moments.

#include <algorithm>
#include <cmath>

#include "host/field/sources/bounds.hpp"
#include "host/geometry/gauss_rule.hpp"

namespace fieldsweep::field {

/// Takes enough nodes for the moments up to `degree`, or fewer if a field need only be good to `tolerance` from `gap`
/// away.
struct VolumeRule {
    int degree;
    double gap = 0;
    double tolerance = 0;

    /// Along a straight line, for an integrand with a factor of degree `weight_degree`.
    [[nodiscard]] int nodes(double length, int weight_degree = 0) const {
        const int exact = (degree + weight_degree) / 2 + 1;
        if (gap == 0) return exact;
        const double for_gap = geometry::gauss_nodes_for(geometry::gauss_convergence(length, gap), tolerance);
        return static_cast<int>(std::min<double>(exact, std::ceil(for_gap + 0.5 * weight_degree)));
    }

    /// The highest harmonic that matters round a circle.
    [[nodiscard]] int harmonics(double radius) const {
        if (gap == 0) return degree;
        return static_cast<int>(std::min<double>(degree, std::ceil(-std::log(tolerance) / std::log1p(gap / radius))));
    }

    /// Calls `use(place, weight)` for each node.
    template <class Use>
    static void between(double from, double to, int count, const Use& use) {
        for (const auto& [place, weight] : geometry::shared_gauss_rule(count)) {
            use(from + (to - from) * place, (to - from) * weight);
        }
    }

    /// Calls `use(radial direction, angle)` for equal steps round a circle.
    template <class Use>
    void round_circle(double radius, const Use& use) const {
        const int count = harmonics(radius) + 3;
        const double step = 2 * physics::pi / count;
        for (int i = 0; i < count; ++i) use(Vec3{std::cos(i * step), std::sin(i * step), 0}, step);
    }

    /// Calls `use(ρ, z, ρ dρ dz)` for each node.
    template <class Use>
    void over_section(const magnetic::Section& section, const Use& use) const {
        const int heights = nodes(2 * section.half_height);
        between(section.inner_radius, section.outer_radius, nodes(section.outer_radius - section.inner_radius, 2),
                [&](double rho, double width) {
                    between(-section.half_height, section.half_height, heights,
                            [&](double z, double height) { use(rho, z, rho * width * height); });
                });
    }

    // Each over_volume() calls `use(point, dV)` for each node, in the axes of the body.

    template <class Use>
    void over_volume(const magnetic::Box& box, const FieldModel&, const Use& use) const {
        const Vec3& half = box.half_size;
        const int y_nodes = nodes(2 * half.y);
        const int z_nodes = nodes(2 * half.z);
        between(-half.x, half.x, nodes(2 * half.x), [&](double x, double dx) {
            between(-half.y, half.y, y_nodes, [&](double y, double dy) {
                between(-half.z, half.z, z_nodes, [&](double z, double dz) { use(Vec3{x, y, z}, dx * dy * dz); });
            });
        });
    }

    template <class Use>
    void over_volume(const magnetic::Tube& tube, const FieldModel&, const Use& use) const {
        round_circle(tube.section.outer_radius,
                     [&](const Vec3& outwards, double angle) { over_slice(tube.section, outwards, angle, use); });
    }

    template <class Use>
    void over_volume(const magnetic::CylinderSegment& segment, const FieldModel&, const Use& use) const {
        const int highest = harmonics(segment.section.outer_radius);
        const int count = highest / 2 + 5 + static_cast<int>(segment.span * highest / 3);
        between(0, segment.span, count, [&](double place, double angle) {
            over_slice(segment.section, segment_point(segment, 1, place), angle, use);
        });
    }

    template <class Use>
    void over_volume(const magnetic::Polyhedron& body, const FieldModel& model, const Use& use) const {
        const Vec3 apex = extent_of(body, model).centre();
        for_each_cone(body, model, apex, [&](const Vec3& a, const Vec3& b, const Vec3& c, double volume) {
            const int count = nodes(std::max({norm(a - apex), norm(b - apex), norm(c - apex)}), 2);
            over_triangle(a, b, c, [&](const Vec3& point, double share) {
                between(0, 1, count, [&](double r, double weight) {
                    use(apex + r * (point - apex), 3 * volume * share * r * r * weight);
                });
            });
        });
    }

    /// Calls `use(point, share of the area)` for each node.
    template <class Use>
    void over_triangle(const Vec3& a, const Vec3& b, const Vec3& c, const Use& use) const {
        const int across = nodes(norm(c - b));
        between(0, 1, nodes(std::max(norm(b - a), norm(c - a)), 1), [&](double s, double ds) {
            between(0, 1, across, [&](double t, double dt) { use(a + s * (b - a + t * (c - b)), 2 * s * ds * dt); });
        });
    }

private:
    template <class Use>
    void over_slice(const magnetic::Section& section, const Vec3& outwards, double angle, const Use& use) const {
        over_section(section, [&](double rho, double z, double area) {
            use(rho * outwards + Vec3{0, 0, z}, area * angle);
        });
    }
};

}  // namespace fieldsweep::field

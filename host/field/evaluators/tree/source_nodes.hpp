#pragma once

// Whole sources as the current elements and the dipoles of Gauss rules, from which their multipoles are summed.

#include <vector>

#include "host/field/sources/volume_rule.hpp"
#include "kernels/physics/magnetic/expansions.hpp"

namespace fieldsweep::field {

class SourceNodes {
public:
    struct Nodes {
        std::vector<Vec3> points;       ///< from the centre of the sphere, in units of its radius
        std::vector<double> strengths;  ///< three for each point: μ0/4π times I dl, or times a moment
        double squares = 0;             ///< the sum over the sources of the square of each one's total strength
        double total = 0;               ///< of the source that is being added
    };

    Nodes currents;
    Nodes dipoles;

    SourceNodes(const FieldModel& model, const magnetic::ExpansionSphere& sphere, const VolumeRule& rule)
        : model_(model), sphere_(sphere), rule_(rule) {}

    void add(const std::array<SourceRange, source_kinds>& ranges) {
        for (std::uint32_t i = ranges[0].first; i < ranges[0].first + ranges[0].count; ++i) {
            if (model_.path[i].length_squared > 0) add_filament(model_.path[i - 1].end, model_.path[i]);
        }
        for_each_bounded_kind(model_, [&](const auto& records, std::size_t kind) {
            for (const auto& record : std::span(records).subspan(ranges[kind].first, ranges[kind].count)) {
                add_source(record.frame, shape_of(record));
                end_source();
            }
        });
    }

private:
    void add_node(Nodes& nodes, const Vec3& point, const Vec3& strength) const {
        nodes.points.push_back((1 / sphere_.radius) * (point - sphere_.centre));
        for (const double part : {strength.x, strength.y, strength.z}) nodes.strengths.push_back(part);
        nodes.total += norm(strength);
    }

    void end_source() {
        for (Nodes* nodes : {&currents, &dipoles}) {
            nodes->squares += nodes->total * nodes->total;
            nodes->total = 0;
        }
    }

    void add_filament(const Vec3& start, const magnetic::PathNode& node) {
        VolumeRule::between(0, 1, rule_.nodes(std::sqrt(node.length_squared)), [&](double place, double weight) {
            add_node(currents, start + place * (node.end - start), (0.5 * weight) * node.moment);
        });
        end_source();
    }

    /// `strength` is μ0/4π times the current times the radius, times the angle of this element.
    void add_ring_element(const magnetic::Frame& frame, const Vec3& outwards, double rho, double z, double strength) {
        add_node(currents, world_point(frame, rho * outwards + Vec3{0, 0, z}),
                 magnetic::to_world(frame, strength * Vec3{-outwards.y, outwards.x, 0}));
    }

    void add_source(const magnetic::Frame& frame, const magnetic::Loop& loop) {
        rule_.round_circle(loop.radius, [&](const Vec3& outwards, double angle) {
            add_ring_element(frame, outwards, loop.radius, 0, angle * loop.strength / (2 * physics::pi * loop.radius));
        });
    }

    void add_source(const magnetic::Frame& frame, const magnetic::Winding& winding) {
        rule_.round_circle(winding.section.outer_radius, [&](const Vec3& outwards, double angle) {
            rule_.over_section(winding.section, [&](double rho, double z, double area) {
                add_ring_element(frame, outwards, rho, z, angle * area * winding.strength);
            });
        });
    }

    void add_source(const magnetic::Frame& frame, const magnetic::PointDipole& dipole) {
        add_node(dipoles, frame.origin, magnetic::to_world(frame, dipole.strength));
    }

    void add_source(const magnetic::Frame& frame, const magnetic::Ball& ball) {
        add_source(frame, magnetic::PointDipole{magnetic::dipole_strength(ball)});
    }

    template <class Magnet>
    void add_source(const magnetic::Frame& frame, const Magnet& magnet) {
        const Vec3 density = magnetic::to_world(frame, magnet.polarization / (4 * physics::pi));
        rule_.over_volume(magnet, model_, [&](const Vec3& point, double volume) {
            add_node(dipoles, world_point(frame, point), volume * density);
        });
    }

    const FieldModel& model_;
    magnetic::ExpansionSphere sphere_;
    VolumeRule rule_;
};

}  // namespace fieldsweep::field

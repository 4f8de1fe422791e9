#include "host/field/sources/models.hpp"

#include <optional>

#include "host/field/sources/polyhedron.hpp"
#include "host/field/sources/validate.hpp"
#include "host/geometry/gauss_rule.hpp"
#include "host/geometry/remesh/nearest.hpp"

namespace fieldsweep::field {
namespace {

magnetic::Direction direction_at(double degrees) {
    const auto [sine, cosine] = geometry::sincos_degrees(degrees);
    return {cosine, sine};
}

/// Turns one copy of a source into the records that the kernels read.
struct SourceCompiler {
    const FieldSource& source;
    const Execution& execution;
    FieldModel& shared;
    std::vector<FieldModel>& separate;
    const geometry::RigidMotion& motion;
    double scale;
    std::optional<magnetic::Polyhedron>& polyhedron;  ///< of an earlier copy, with the edges that all share

    [[nodiscard]] magnetic::Frame frame(const Vec3& origin = {}) const { return frame_of(motion, origin); }

    /// For a source that looks the same from every side but for its moment, which is turned in its place.
    [[nodiscard]] magnetic::Frame unturned_frame() const {
        return frame_of(geometry::RigidMotion(Placement{motion.to_world({})}));
    }

    template <class Shape>
    void add_magnet(Shape shape) const {
        shape.polarization = scale * shape.polarization;
        if (shape.polarization != Vec3{}) shared.all<magnetic::Body<Shape>>().push_back({frame(), {shape}});
    }

    void operator()(const CurrentLoop& loop, double z = 0) const {
        if (loop.current == 0) return;
        const double strength = scale * physics::mu0 * loop.current * loop.radius * loop.radius / 2;
        shared.all<magnetic::Loop>().push_back({frame({0, 0, z}), {loop.radius, strength}});
    }

    void operator()(const CurrentPath& path) const {
        if (path.current == 0) return;
        Vec3 start = motion.to_world(path.points.front());
        for (const Vec3& point : path.points) {
            const Vec3 end = motion.to_world(point);
            const Vec3 step = end - start;
            if (step == Vec3{}) continue;
            if (shared.path.empty() || shared.path.back().end != start) shared.path.push_back({start});
            start = end;
            shared.path.push_back({end, 2 * magnetic::mu0_over_4pi * (scale * path.current) * step, dot(step, step)});
        }
    }

    void operator()(const Coil& coil) const {
        if (coil.current == 0) return;
        const double density = coil.turns * coil.current / ((coil.outer_radius - coil.inner_radius) * coil.height);
        const magnetic::Winding winding{{coil.inner_radius, coil.outer_radius, coil.height / 2},
                                        scale * magnetic::mu0_over_4pi * density};
        shared.all<magnetic::Body<magnetic::Winding>>().push_back({frame(), {winding}});
    }

    void operator()(const CoilSet& set) const {
        for (const CurrentPath& path : set.paths) (*this)(path);
        for (const CoilSet::Circle& circle : set.circles) (*this)(circle.loop, circle.z);
    }

    void operator()(const CuboidMagnet& cuboid) const {
        add_magnet(magnetic::Box{0.5 * cuboid.size, cuboid.polarization});
    }

    void operator()(const CylinderMagnet& cylinder) const {
        add_magnet(
            magnetic::Tube{{cylinder.inner_radius, cylinder.radius, cylinder.height / 2}, cylinder.polarization});
    }

    void operator()(const CylinderSegmentMagnet& segment) const {
        const magnetic::Section section{segment.inner_radius, segment.outer_radius, segment.height / 2};
        const double turns = (segment.to_angle - segment.from_angle) / 360;
        if (turns >= 1 - 1e-15) return add_magnet(magnetic::Tube{section, segment.polarization});
        add_magnet(magnetic::CylinderSegment{section, direction_at(segment.from_angle), direction_at(segment.to_angle),
                                             2 * physics::pi * turns, segment.polarization});
    }

    void operator()(const SphereMagnet& sphere) const {
        shared.all<magnetic::Ball>().push_back(
            {unturned_frame(), {sphere.radius, scale * motion.turn(sphere.polarization)}});
    }

    void operator()(const MeshMagnet& magnet) const {
        if (!polyhedron) {
            const auto [edges, mesh] = magnet_surface(magnet, source.location, execution);
            const std::vector<geometry::Facet> triangles = geometry::facets_of(mesh);
            polyhedron = {shared.edges.size(),     edges.size(),    magnet.polarization, 1,
                          shared.triangles.size(), triangles.size()};
            shared.edges.insert(shared.edges.end(), edges.begin(), edges.end());
            shared.triangles.insert(shared.triangles.end(), triangles.begin(), triangles.end());
        }
        polyhedron->scale = scale;
        add_magnet(*polyhedron);
    }

    void operator()(const Dipole& dipole) const {
        if (dipole.moment == Vec3{}) return;
        shared.all<magnetic::PointDipole>().push_back(
            {unturned_frame(), {scale * magnetic::mu0_over_4pi * motion.turn(dipole.moment)}});
    }

    void operator()(const Harmonics& harmonics) const {
        SolidHarmonics potential(harmonics);
        if (scale != 1) potential = potential.by_degree([&](int) { return scale; });
        FieldModel model = series_model(potential, harmonics.radius, frame());
        if (!model.terms.empty()) separate.push_back(std::move(model));
    }
};

}  // namespace

std::vector<FieldModel> build_models(std::span<const FieldSource> sources, const Execution& execution) {
    for (const FieldSource& source : sources) validate(source);
    std::vector<FieldModel> models;
    FieldModel shared;
    for (const FieldSource& source : sources) {
        execution.throw_if_stopped();
        std::optional<magnetic::Polyhedron> polyhedron;
        geometry::for_each_copy(source, [&](const geometry::RigidMotion& motion, double scale) {
            if (scale == 0) return;
            std::visit(SourceCompiler{source, execution, shared, models, motion, scale, polyhedron}, source.shape);
        });
    }
    if (shared.operations() > 0) {
        static const auto rule = geometry::gauss_rule(magnetic::panel_nodes);
        for (const auto& node : rule) shared.panel_rule.push_back({node.place, node.weight});
        models.push_back(std::move(shared));
    }
    return models;
}

magnetic::Frame frame_of(const geometry::RigidMotion& motion, const Vec3& origin) {
    const auto& [x, y, z] = motion.axes();
    return {motion.to_world(origin), x, y, z, x != Vec3{1, 0, 0} || z != Vec3{0, 0, 1}};
}

FieldModel series_model(const SolidHarmonics& potential, double radius, const magnetic::Frame& frame) {
    FieldModel model;
    const magnetic::Series series = potential.append_field(radius, model);
    model.all<magnetic::Series>().push_back({frame, series});
    return model;
}

const magnetic::Placed<magnetic::Series>* lone_series(const FieldModel& model) {
    const auto& series = model.all<magnetic::Series>();
    return series.empty() ? nullptr : &series.front();
}

}  // namespace fieldsweep::field

#pragma once

// Currents and the charged faces of magnets, as families of straight lines to integrate along.

#include <array>
#include <vector>

#include "host/geometry/rigid_motion.hpp"
#include "host/geometry/spatial/proximity.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::field {

/// At t from 0 to 1 it is at start + t·step, and carries I dl or n dS = (element + t·slope) dt.
struct PatchLine {
    Vec3 start;
    Vec3 step;
    Vec3 element;
    Vec3 slope;
};

struct Patch {
    enum class Kind {
        filament,    ///< from the first corner to the second
        flat_face,   ///< the corners run anticlockwise; a triangle repeats the first as the last
        round_face,  ///< the line of the profile, turned about the axis
        ring,        ///< the start of the profile, turned likewise
        winding,     ///< the line of the profile, moved outwards by up to `width`, and turned likewise
    };

    Kind kind;
    Vec3 polarization;   ///< of a face, T
    double current = 0;  ///< A, in all the turns

    /// Of a patch with an axis: its origin, then the directions of x, y and z. The azimuth starts at x.
    std::array<Vec3, 4> corners;
    std::array<double, 2> rho{};  ///< at the two ends of the profile
    std::array<double, 2> z{};
    double width = 0;
    double span = 0;  ///< radians

    [[nodiscard]] bool is_face() const { return kind == Kind::flat_face || kind == Kind::round_face; }
    [[nodiscard]] bool has_axis() const { return kind != Kind::filament && kind != Kind::flat_face; }

    /// The number of coordinates, each from 0 to 1, that pick a line. The azimuth is the first.
    [[nodiscard]] int depth() const { return kind == Kind::filament ? 0 : kind == Kind::winding ? 2 : 1; }
    [[nodiscard]] PatchLine line(const std::array<double, 2>& coordinates) const;

    /// As gauss_convergence() gives it, for one of those coordinates or, after them, along the lines.
    [[nodiscard]] double convergence(int coordinate, double gap) const;

    [[nodiscard]] geometry::Extent extent() const;
    [[nodiscard]] Patch moved(const geometry::RigidMotion& motion) const;
};

/// Of all the sources of a model but its dipoles and spheres. Faces without charge are left out.
[[nodiscard]] std::vector<Patch> patches_of(const FieldModel& model);

/// Appends a flat face, cut along those of `edges` that lie within `reach` of its plane.
void append_cut_face(const Patch& face, const std::vector<geometry::LineSegment>& edges, double reach,
                     std::vector<Patch>& patches);

}  // namespace fieldsweep::field

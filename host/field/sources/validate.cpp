#include "host/field/sources/validate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string_view>

#include "host/common/limits.hpp"

namespace fieldsweep::field {
namespace {

bool in_range(double value) { return std::abs(value) <= largest_value; }
bool in_range(const Vec3& v) { return in_range(v.x) && in_range(v.y) && in_range(v.z); }

/// The records that each copy of a shape takes.
template <class Shape>
double records_of(const Shape&) {
    return 1;
}
double records_of(const CurrentPath& path) { return static_cast<double>(path.points.size()); }
double records_of(const Harmonics& model) { return 10 + static_cast<double>(model.terms.size()); }
double records_of(const CoilSet& set) {
    auto count = static_cast<double>(set.circles.size());
    for (const CurrentPath& path : set.paths) count += records_of(path);
    return count;
}

/// A visitor of shapes.
struct ShapeCheck {
    const Location& location;

    void require(bool holds, std::string_view cause_and_remedy) const {
        if (!holds) throw InputError(location, std::string(cause_and_remedy));
    }

    template <class Value>
    void finite(std::string_view name, const Value& value) const {
        if (in_range(value)) return;
        throw InputError(location, fmt::format("{} is NaN or beyond {:g}; give a finite value", name, largest_value));
    }

    void size(std::string_view name, double metres) const {
        if (metres >= smallest_size && metres <= largest_size) return;
        throw InputError(location, fmt::format("{} is {} m; it must be positive, from {:g} to {:g} m", name, metres,
                                               smallest_size, largest_size));
    }

    void section(double inner_radius, std::string_view outer_name, double outer_radius, double height) const {
        size(outer_name, outer_radius);
        size("height", height);
        if (inner_radius != 0) size("inner_radius", inner_radius);
        if (inner_radius < outer_radius) return;
        throw InputError(location, fmt::format("inner_radius is {} m and {} is {} m; make the inner one smaller",
                                               inner_radius, outer_name, outer_radius));
    }

    void copies(const FieldSource& source) const {
        if (source.copies.empty()) return;
        const double records = std::visit([](const auto& shape) { return records_of(shape); }, source.shape);
        if (records * static_cast<double>(source.copies.size()) <= limits::copied_records) return;
        throw InputError(location,
                         fmt::format("{} copies of this source make more than the limit of {} segments, bodies or "
                                     "terms; use fewer",
                                     source.copies.size(), limits::copied_records));
    }

    void wire(const FieldSource& source) const {
        require(carries_current(source) && !std::holds_alternative<Coil>(source.shape),
                "wire_radius is for a loop, a path or a coils file; remove it");
        size("wire_radius", source.wire_radius);
        const auto fits = [&](const CurrentLoop& loop) {
            if (source.wire_radius < loop.radius) return;
            throw InputError(location, fmt::format("wire_radius is {} m and the loop's radius is {} m; make the wire "
                                                   "thinner, or use a coil",
                                                   source.wire_radius, loop.radius));
        };
        if (const auto* loop = std::get_if<CurrentLoop>(&source.shape)) fits(*loop);
        if (const auto* set = std::get_if<CoilSet>(&source.shape)) {
            for (const CoilSet::Circle& circle : set->circles) fits(circle.loop);
        }
    }

    void operator()(const CurrentLoop& loop) const {
        size("radius", loop.radius);
        finite("current", loop.current);
    }

    void operator()(const CurrentPath& path) const {
        require(path.points.size() >= 2, "a path needs at least two points");
        for (const Vec3& point : path.points) finite("a point of the path", point);
        finite("current", path.current);
    }

    void operator()(const Coil& coil) const {
        section(coil.inner_radius, "outer_radius", coil.outer_radius, coil.height);
        finite("turns", coil.turns);
        require(coil.turns > 0, "turns must be positive; to reverse the field, reverse the current");
        finite("current", coil.current);
    }

    void operator()(const CoilSet& set) const {
        for (const CurrentPath& path : set.paths) (*this)(path);
        for (const CoilSet::Circle& circle : set.circles) {
            (*this)(circle.loop);
            finite("the height of a circle", circle.z);
        }
        require(set.members.empty() || set.members.size() == set.paths.size() + set.circles.size(),
                "a set of coils needs a member for each path and each circle, or none at all");
        for (const CoilSet::Member& member : set.members) {
            require(member.index < (member.is_circle ? set.circles.size() : set.paths.size()),
                    "a member names a path or a circle that the set does not have");
            finite("the turns or the scale of a member", Vec3{member.turns, member.scale, 0});
        }
    }

    void operator()(const CuboidMagnet& cuboid) const {
        for (const double side : {cuboid.size.x, cuboid.size.y, cuboid.size.z}) size("a side", side);
        finite("polarization", cuboid.polarization);
    }

    void operator()(const CylinderMagnet& cylinder) const {
        section(cylinder.inner_radius, "radius", cylinder.radius, cylinder.height);
        finite("polarization", cylinder.polarization);
    }

    void operator()(const CylinderSegmentMagnet& segment) const {
        section(segment.inner_radius, "outer_radius", segment.outer_radius, segment.height);
        finite("polarization", segment.polarization);
        const double span = segment.to_angle - segment.from_angle;
        if (span > 0 && span <= 360 + 1e-12) return;
        throw InputError(location, fmt::format("the angles run from {} to {} degrees; the second must exceed the "
                                               "first by at most 360, as in [-30, 30]",
                                               segment.from_angle, segment.to_angle));
    }

    void operator()(const SphereMagnet& sphere) const {
        size("radius", sphere.radius);
        finite("polarization", sphere.polarization);
    }

    void operator()(const MeshMagnet& magnet) const {
        require(!magnet.mesh.triangles.empty(), "the mesh has no triangles; a magnet needs a closed surface");
        for (const Vec3& vertex : magnet.mesh.vertices) finite("a vertex of the mesh", vertex);
        for (const auto& triangle : magnet.mesh.triangles) {
            for (const std::size_t index : triangle) {
                require(index < magnet.mesh.vertices.size(), "a triangle names a vertex that the mesh does not have");
            }
        }
        finite("polarization", magnet.polarization);
    }

    void operator()(const Dipole& dipole) const { finite("moment", dipole.moment); }

    void operator()(const Harmonics& harmonics) const {
        size("radius", harmonics.radius);
        for (const Harmonics::Term& term : harmonics.terms) {
            if (term.m < 0 || term.m > term.n || term.n > Harmonics::highest_degree) {
                throw InputError(location, fmt::format("a term has n = {} and m = {}; it needs 0 ≤ m ≤ n ≤ {}", term.n,
                                                       term.m, Harmonics::highest_degree));
            }
            finite("a coefficient", Vec3{term.g, term.h, 0});
        }
    }
};

}  // namespace

void validate(const FieldSource& source) {
    const ShapeCheck check{source.location};
    check.finite("position", source.placement.position);
    check.finite("rotation", source.placement.rotation);
    std::visit(check, source.shape);
    for (const SourceCopy& copy : source.copies) {
        check.finite("the position of a copy", copy.placement.position);
        check.finite("the rotation of a copy", copy.placement.rotation);
        check.finite("the scale of a copy", copy.scale);
    }
    check.copies(source);
    if (source.wire_radius != 0) check.wire(source);
}

void validate(const FieldSolver& solver) {
    if (solver.tolerance &&
        !(*solver.tolerance >= limits::least_field_tolerance && *solver.tolerance <= limits::most_field_tolerance)) {
        throw InputError(fmt::format("the tolerance is {}; give one from {:g} to {:g}", *solver.tolerance,
                                     limits::least_field_tolerance, limits::most_field_tolerance));
    }
    if (solver.method == FieldMethod::tree && solver.precision == FieldPrecision::single) {
        throw InputError(
            "the method tree works in double precision only; remove precision = \"single\", and give a tolerance");
    }
}

void validate_in_double(const FieldSolver& solver, const char* study) {
    validate(solver);
    if (solver.precision == FieldPrecision::always_double) return;
    throw InputError(
        fmt::format("single precision serves field maps, and not {}; remove precision, and give a tolerance", study));
}

void validate(std::span<const FieldSource> sources, const WantedSums& wanted) {
    for (const FieldSource& source : sources) {
        if (wanted.v && carries_current(source)) {
            throw InputError(source.location,
                             "this source is a current, which has no scalar potential; ask for the vector potential "
                             "\"a\" in place of \"potential\"");
        }
        const auto* model = std::get_if<Harmonics>(&source.shape);
        const auto is_monopole = [](const Harmonics::Term& term) { return term.n == 0 && term.g != 0; };
        if (wanted.a && model && model->kind == Harmonics::Kind::internal &&
            std::any_of(model->terms.begin(), model->terms.end(), is_monopole)) {
            throw InputError(
                source.location,
                "an internal term of degree 0 is a monopole, which has no vector potential a; remove that term");
        }
    }
}

bool carries_current(const FieldSource& source) {
    return std::holds_alternative<CurrentLoop>(source.shape) || std::holds_alternative<CurrentPath>(source.shape) ||
           std::holds_alternative<Coil>(source.shape) || std::holds_alternative<CoilSet>(source.shape);
}

void validate(std::span<const Vec3> points, Coordinates coordinates, std::size_t first) {
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Vec3& point = points[i];
        const auto refuse = [&](std::string_view remedy) {
            throw InputError(
                fmt::format("point {} is ({}, {}, {}); {}", first + i + 1, point.x, point.y, point.z, remedy));
        };
        if (!in_range(point)) refuse("its coordinates must be finite and below 1e30");
        const bool has_radius = coordinates == Coordinates::spherical || coordinates == Coordinates::cylindrical;
        if (has_radius && point.x < 0) refuse("r cannot be negative");
        if (coordinates == Coordinates::geodetic && std::abs(point.x) > 90)
            refuse("a latitude is from -90 to 90 degrees");
    }
}

}  // namespace fieldsweep::field

#pragma once

// The magnetic flux density of currents, magnets and spherical-harmonic models. Everything is SI, with angles in
// degrees. A shape is centred on its own origin with its axis along z, and a positive current turns anticlockwise
// seen from +z. Magnets are rigid: their polarization J = μ0 M is uniform and their permeability is that of air.
//
// Inside a magnet B includes J, and on a face it is the mean of the two sides. Where the field of a piece is unbounded
// (on a filament, a dipole or the edge of a magnet) that piece gives zero, and one warning counts such points.

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "fieldsweep/error.hpp"
#include "fieldsweep/execution.hpp"
#include "fieldsweep/mesh.hpp"
#include "fieldsweep/vec3.hpp"

namespace FIELDSWEEP_PUBLIC fieldsweep {

/// A circular filament.
struct CurrentLoop {
    double radius = 0;   ///< m
    double current = 0;  ///< A
};

/// Straight filaments from each point to the next. It is closed only if the last point is the first.
struct CurrentPath {
    std::vector<Vec3> points;  ///< m
    double current = 0;        ///< A, positive from the first point to the last
};

/// A winding of rectangular section with a uniform current density.
struct Coil {
    double inner_radius = 0;  ///< m
    double outer_radius = 0;  ///< m
    double height = 0;        ///< m
    double turns = 1;
    double current = 0;  ///< A in each turn
};

/// The filaments of a fusion device, as a MAKEGRID file lists them.
struct CoilSet {
    struct Circle {
        CurrentLoop loop;
        double z = 0;  ///< m, of its centre on the z axis
    };
    /// A path or a circle as part of a circuit. Its current is `turns` times `scale`.
    struct Member {
        bool is_circle = false;
        std::size_t index = 0;  ///< among the paths or the circles
        int group = 1;
        double turns = 1;
        double scale = 1;  ///< A, the same throughout a group
    };
    std::vector<CurrentPath> paths;
    std::vector<Circle> circles;
    std::vector<Member> members;  ///< for inductance; if there are none, all is one group with a scale of 1
};

struct CuboidMagnet {
    Vec3 size;          ///< m
    Vec3 polarization;  ///< T
};

struct CylinderMagnet {
    double radius = 0;        ///< m
    double height = 0;        ///< m
    Vec3 polarization;        ///< T
    double inner_radius = 0;  ///< m, for a ring
};

/// The part of a ring between two azimuths, which are measured from +x.
struct CylinderSegmentMagnet {
    double inner_radius = 0;  ///< m
    double outer_radius = 0;  ///< m
    double height = 0;        ///< m
    double from_angle = 0;    ///< degrees
    double to_angle = 0;      ///< degrees, above from_angle by at most 360
    Vec3 polarization;        ///< T
};

struct SphereMagnet {
    double radius = 0;  ///< m
    Vec3 polarization;  ///< T
};

struct MeshMagnet {
    Mesh mesh;          ///< closed, perhaps after repair; a surface within another is a cavity
    Vec3 polarization;  ///< T
};

struct Dipole {
    Vec3 moment;  ///< A·m²
};

/// B = −∇V with V = a Σ (a/r)ⁿ⁺¹ (g cos mφ + h sin mφ) Pₙᵐ(cos θ), or with (r/a)ⁿ if external. P has no
/// Condon–Shortley phase.
struct Harmonics {
    static constexpr int highest_degree = 2400;

    enum class Normalization { schmidt, orthonormal, four_pi };
    enum class Kind { internal, external };
    struct Term {
        int n = 0;
        int m = 0;
        double g = 0;  ///< T
        double h = 0;  ///< T
    };

    std::vector<Term> terms;  ///< in any order; absent ones are zero and repeated ones add up
    double radius = 0;        ///< a, m
    Normalization normalization = Normalization::schmidt;
    Kind kind = Kind::internal;
};

/// A copy is turned about its own origin and moved. The placement of its source then acts on all the copies.
struct SourceCopy {
    Placement placement;
    double scale = 1;  ///< of its current, polarization, moment or coefficients
};

struct FieldSource {
    std::variant<CurrentLoop, CurrentPath, Coil, CoilSet, CuboidMagnet, CylinderMagnet, CylinderSegmentMagnet,
                 SphereMagnet, MeshMagnet, Dipole, Harmonics>
        shape;
    Placement placement;
    Location location;               ///< for messages
    std::string name;                ///< sources of one name are one rigid body, and one circuit in series
    std::vector<SourceCopy> copies;  ///< if there are any, they stand in place of the source
    double wire_radius = 0;  ///< m, of a loop, a path or a set of coils, for its self inductance alone; 0 if unknown
};

/// B in tesla at each of `points`, in their order. Throws InputError for a source or a point that makes no sense.
[[nodiscard]] std::vector<Vec3> flux_density(std::span<const FieldSource> sources, std::span<const Vec3> points,
                                             const Execution& execution = {});

enum class FieldPrecision {
    always_double,
    /// Paths, loops and dipoles to 10⁻⁵ of the local field. It is for cards that are slow in double precision. Other
    /// sources, and points at which the sources cancel too far, are still summed in double.
    single,
};

enum class FieldMethod {
    automatic,  ///< the cheaper by estimate
    direct,     ///< every source at every point
    tree,       ///< the fast multipole method; harmonic models and large bodies stay direct
};

struct FieldSolver {
    FieldPrecision precision = FieldPrecision::always_double;
    FieldMethod method = FieldMethod::automatic;

    /// From 1e-12 to 1e-2. With the tree it bounds each quantity's rms error over its rms value. By default it is
    /// 1e-10 for maps and field lines, and 1e-7 for force and inductance.
    std::optional<double> tolerance;
};

[[nodiscard]] std::vector<Vec3> flux_density(std::span<const FieldSource> sources, std::span<const Vec3> points,
                                             const Execution& execution, const FieldSolver& solver);

/// What the three numbers of a point mean, and the directions of the local components of B.
enum class Coordinates {
    cartesian,    ///< x, y, z
    spherical,    ///< r, θ, φ; components along r̂, θ̂, φ̂
    geodetic,     ///< latitude, longitude and height on WGS 84; components north, east, down
    cylindrical,  ///< ρ, φ, z; components along ρ̂, φ̂, ẑ
};

/// Every combination of three lists of coordinates. The last varies fastest.
struct PointGrid {
    std::array<std::vector<double>, 3> axes;
};

/// Points that need not fit in memory.
struct PointStream {
    /// Fills the start of `room` with the next points and returns how many; 0 at the end.
    std::function<std::size_t(std::span<Vec3> room)> read;
    std::size_t expected = 0;  ///< roughly how many there are, for progress and for the choice of device
};

struct FieldPoints {
    std::variant<std::vector<Vec3>, PointGrid, PointStream> values;
    Coordinates coordinates = Coordinates::cartesian;
};

/// What a map gives beside B.
struct FieldQuantities {
    bool h = false;
    bool magnitude = false;
    bool gradient = false;
    bool a = false;
    bool potential = false;  ///< for magnets, dipoles and harmonics
    bool angles = false;     ///< for geodetic points
};

/// ∇Bx, ∇By and ∇Bz in T/m: element [i].y is ∂Bᵢ/∂y. On a face it is the mean of the two sides, without the jump.
using FieldGradient = std::array<Vec3, 3>;

struct GeomagneticAngles {
    double declination = 0;  ///< degrees east of north
    double inclination = 0;  ///< degrees below the horizontal
    double horizontal = 0;   ///< T
};

/// Consecutive points of a map. The spans are valid during the call that receives them.
struct FieldBatch {
    std::size_t first = 0;               ///< the index of its first point
    std::span<const Vec3> coordinates;   ///< as they were given
    std::span<const Vec3> positions;     ///< Cartesian, m
    std::span<const Vec3> flux_density;  ///< Cartesian, T
    std::span<const Vec3> local;         ///< B in the directions of the coordinates, T

    // Each of these is empty unless it was asked for. Vectors are Cartesian.
    std::span<const Vec3> h;            ///< (B − J)/μ0, A/m
    std::span<const double> magnitude;  ///< |B|, T
    std::span<const FieldGradient> gradient;
    std::span<const Vec3> a;            ///< T·m, with B = ∇ × A
    std::span<const double> potential;  ///< T·m, with μ0 H = −∇V
    std::span<const GeomagneticAngles> angles;
};

struct FieldSummary {
    std::size_t points = 0;
    std::size_t singular_points = 0;           ///< at which some piece gave zero in place of an unbounded field
    std::string device;                        ///< such as "cpu", "gpu:0+gpu:1", or "gpu:0+cpu" if that card failed
    std::string device_reason;                 ///< why that one
    double seconds = 0;                        ///< of evaluation, without reading points and receiving batches
    FieldMethod method = FieldMethod::direct;  ///< `tree` if that served any point
    double sampled_error = 0;  ///< of the tree against direct sums at some points: the worst rms error over rms value
    std::size_t points_in_single = 0;  ///< that FieldPrecision::single served in this process
};

/// Gives B to `receive` batch by batch, in the order of the points and on the caller's thread. Memory does not grow
/// with the number of points. Harmonics are fastest on spherical and geodetic grids.
FieldSummary map_field(std::span<const FieldSource> sources, const FieldPoints& points,
                       const std::function<void(const FieldBatch&)>& receive, const Execution& execution = {});
FieldSummary map_field(std::span<const FieldSource> sources, const FieldPoints& points,
                       const std::function<void(const FieldBatch&)>& receive, const Execution& execution,
                       const FieldSolver& solver);
FieldSummary map_field(std::span<const FieldSource> sources, const FieldPoints& points,
                       const std::function<void(const FieldBatch&)>& receive, const Execution& execution,
                       const FieldSolver& solver, const FieldQuantities& quantities);

/// The caller's arrays, as in FieldBatch. One that is empty is not wanted; the others have an element for each point.
struct FieldArrays {
    std::span<Vec3> flux_density;
    std::span<Vec3> h;
    std::span<double> magnitude;
    std::span<FieldGradient> gradient;
    std::span<Vec3> a;
    std::span<double> potential;
};

/// Sources that are checked and prepared once, for many calls. A call for a few points takes a few microseconds beyond
/// its sums. Copies are cheap, and any number of threads may use one at the same time.
class PreparedSources {
public:
    /// Throws InputError for a source that makes no sense. Only the callbacks of `execution` are used.
    explicit PreparedSources(std::vector<FieldSource> sources, const Execution& execution = {});

    [[nodiscard]] std::span<const FieldSource> sources() const;

    /// Overwrites `arrays` with the values at the Cartesian `points`. Memory does not grow with their number.
    FieldSummary evaluate(std::span<const Vec3> points, const FieldArrays& arrays, const Execution& execution = {},
                          const FieldSolver& solver = {}) const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

}  // namespace fieldsweep

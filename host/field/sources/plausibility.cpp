#include "host/field/sources/plausibility.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "host/common/format.hpp"
#include "host/common/materials.hpp"
#include "host/geometry/rigid_motion.hpp"

namespace fieldsweep::field {
namespace {

/// From the smallest moon with a model to the largest planet, m.
bool is_planet_sized(double radius) { return radius >= 2e5 && radius <= 1e8; }

/// The Earth's models refer to its surface, or to that of its core.
bool is_earth_sized(double radius) {
    return (radius > 6.3e6 && radius < 6.9e6) || (radius > 3.47e6 && radius < 3.49e6);
}

/// Whether a path goes most of the way round and stops about one segment short of its start.
bool stops_short(const std::vector<Vec3>& points) {
    double length = 0;
    double longest = 0;
    for (std::size_t i = 1; i < points.size(); ++i) {
        length += norm(points[i] - points[i - 1]);
        longest = std::max(longest, norm(points[i] - points[i - 1]));
    }
    const double gap = norm(points.back() - points.front());
    return points.size() >= 4 && gap > 1e-3 * longest && gap <= 1.5 * longest && gap <= 0.34 * length;
}

/// Whether another path carries the current on from the end of this one.
bool is_continued(const FieldSource& source, const CurrentPath& path, std::span<const FieldSource> sources) {
    const Vec3 end = geometry::RigidMotion(source.placement).to_world(path.points.back());
    const double tolerance = 1e-3 * norm(path.points.back() - path.points.front());
    return std::any_of(sources.begin(), sources.end(), [&](const FieldSource& other) {
        const auto* next = std::get_if<CurrentPath>(&other.shape);
        if (next == nullptr || &other == &source || next->points.empty()) return false;
        const geometry::RigidMotion motion(other.placement);
        return std::min(norm(motion.to_world(next->points.front()) - end),
                        norm(motion.to_world(next->points.back()) - end)) <= tolerance;
    });
}

/// A visitor of shapes.
struct Doubt {
    const FieldSource& source;
    std::span<const FieldSource> sources;

    template <class Shape>
    std::string operator()(const Shape& shape) const {
        if constexpr (requires { shape.polarization; }) {
            if (const auto doubt = doubt_about_polarization(norm(shape.polarization))) return "polarization " + *doubt;
        }
        return {};
    }

    std::string operator()(const CurrentPath& path) const {
        if (path.current == 0 || !source.copies.empty() || !stops_short(path.points) ||
            is_continued(source, path, sources))
            return {};
        return fmt::format(
            "the path is not closed, so the current ends {} from where it starts; if it is a coil, repeat the first "
            "point at the end",
            format_quantity(norm(path.points.back() - path.points.front()), "m"));
    }

    std::string operator()(const Harmonics& model) const {
        constexpr double greatest_planetary = 0.01;  // T; Jupiter's dipole is 0.0004
        double greatest = 0;
        for (const Harmonics::Term& term : model.terms)
            greatest = std::max({greatest, std::abs(term.g), std::abs(term.h)});
        if (!is_planet_sized(model.radius) || greatest <= greatest_planetary) return {};
        return fmt::format(
            "a coefficient is {:.6g} T, far more than any planet has; if the file is in nT, add units = \"nT\"",
            greatest);
    }
};

}  // namespace

void warn_of_implausible(std::span<const FieldSource> sources, const Execution& execution) {
    // An array of magnets repeats one slip many times.
    constexpr int most_warnings = 5;
    int count = 0;
    for (const FieldSource& source : sources) {
        const std::string doubt = std::visit(Doubt{source, sources}, source.shape);
        if (!doubt.empty() && ++count <= most_warnings) execution.warn(source.location.annotate(doubt));
    }
    if (count > most_warnings) execution.warn(fmt::format("{} more sources are as doubtful", count - most_warnings));
}

void require_earth(std::span<const FieldSource> sources) {
    const FieldSource* alien = nullptr;
    for (const FieldSource& source : sources) {
        const auto* model = std::get_if<Harmonics>(&source.shape);
        if (model == nullptr || model->kind == Harmonics::Kind::external || source.placement.position != Vec3{})
            continue;
        if (is_earth_sized(model->radius)) return;
        if (model->radius >= 2e5) alien = &source;
    }
    if (alien == nullptr) return;
    throw InputError(
        alien->location,
        fmt::format("the model's radius is {:.6g} km, but latitude and height refer to the Earth's ellipsoid, "
                    "WGS 84; give the points as r, theta and phi, or as a file of latitude, longitude and radius",
                    std::get<Harmonics>(alien->shape).radius / 1000));
}

DistanceWatch::DistanceWatch(std::span<const FieldSource> sources) {
    for (const FieldSource& source : sources) {
        const auto* model = std::get_if<Harmonics>(&source.shape);
        if (model != nullptr && source.copies.empty())
            watched_.push_back({&source, model, std::numeric_limits<double>::infinity(), 0});
    }
}

void DistanceWatch::add(std::span<const Vec3> positions) {
    for (auto& [source, model, nearest, farthest] : watched_) {
        // One point at a sensible distance clears the whole map.
        const double radius_squared = model->radius * model->radius;
        if (farthest >= radius_squared / 4 && nearest <= 100 * radius_squared) continue;
        for (const Vec3& position : positions) {
            const Vec3 offset = position - source->placement.position;
            nearest = std::min(nearest, dot(offset, offset));
            farthest = std::max(farthest, dot(offset, offset));
        }
    }
}

void DistanceWatch::warn(const Execution& execution) const {
    for (const auto& [source, model, nearest, farthest] : watched_) {
        if (farthest == 0) continue;
        const double radius = model->radius;
        const bool is_internal = model->kind == Harmonics::Kind::internal;
        // The Earth's core, to which its models are continued, lies at 0.55 of the radius.
        const double least_sensible = is_internal ? 0.5 : is_planet_sized(radius) ? 0.05 : 0;
        if (std::sqrt(farthest) < least_sensible * radius) {
            execution.warn(source->location.annotate(fmt::format(
                "every point is within {} of the centre, deep inside the model's radius of {:.6g} km{}; a bare number "
                "is in metres, so write \"6821 km\" or set points.units, and give r from the centre",
                format_quantity(std::sqrt(farthest), "m"), radius / 1000,
                is_internal ? ", where the series does not hold" : "")));
        } else if (is_planet_sized(1000 * radius) && std::sqrt(nearest) > 500 * radius) {
            execution.warn(source->location.annotate(fmt::format(
                "the model's radius is {:.6g} m, and every point is over {:.0f} times as far from its centre; if that "
                "is in kilometres, write radius = \"{:.6g} km\"",
                radius, std::floor(std::sqrt(nearest) / radius), radius)));
        }
    }
}

}  // namespace fieldsweep::field

#include "host/io/cases/listed_sources.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "host/geometry/rigid_motion.hpp"

namespace fieldsweep::io {
namespace {

NumberRows read_coefficient_rows(const Value& value, Quantity quantity) {
    NumberRows rows = value.rows({quantity});
    for (std::size_t i = 0; i < rows.values.size(); ++i) {
        const std::size_t n = i / rows.width;
        const std::size_t m = i % rows.width;
        if (m > n && rows.values[i] != 0)
            value.refuse(fmt::format("[{}, {}] is not zero, but no term has m above n; index it as [n, m]", n, m));
    }
    return rows;
}

/// The rotation vector, in degrees, that turns +z towards `direction`.
Vec3 rotation_from_z(const Vec3& direction) {
    const double across = std::hypot(direction.x, direction.y);
    const double degrees = std::atan2(across, direction.z) * (180 / std::numbers::pi);
    if (across == 0) return {degrees, 0, 0};
    return {-direction.y / across * degrees, direction.x / across * degrees, 0};
}

}  // namespace

std::vector<Harmonics::Term> read_listed_terms(const Section& keys) {
    // With the key units, a unit on a coefficient would count twice.
    const std::optional<Value> units = keys.find("units");
    const double tesla = units ? units->unit(Quantity::flux_density) : 1;
    const Quantity quantity = units ? Quantity::number : Quantity::flux_density;

    const NumberRows g = read_coefficient_rows(keys["g"], quantity);
    NumberRows h{std::vector<double>(g.values.size()), g.width};
    if (const std::optional<Value> given = keys.find("h")) {
        h = read_coefficient_rows(*given, quantity);
        if (h.width != g.width || h.size() != g.size())
            given->refuse(fmt::format("give it the shape of g, which is ({}, {})", g.size(), g.width));
    }
    const auto highest = static_cast<std::size_t>(keys.integer_or("degree", std::numeric_limits<int>::max(), 0));
    std::vector<Harmonics::Term> terms;
    for (std::size_t i = 0; i < g.values.size() && i / g.width <= highest; ++i) {
        if (g.values[i] == 0 && h.values[i] == 0) continue;
        terms.push_back(
            {static_cast<int>(i / g.width), static_cast<int>(i % g.width), tesla * g.values[i], tesla * h.values[i]});
    }
    return terms;
}

void apply_listed_moments(const Value& moments, std::vector<SourceCopy>& copies) {
    const NumberRows rows = moments.rows({Quantity::dipole_moment});
    if (rows.width != 3 || rows.size() != copies.size()) {
        moments.refuse(
            fmt::format("it has {} rows of {} and there are {} copies; give [x, y, z], or that for each copy",
                        rows.size(), rows.width, copies.size()));
    }
    const double* row = rows.values.data();
    for (SourceCopy& copy : copies) {
        const Vec3 moment = geometry::RigidMotion(copy.placement).turn({row[0], row[1], row[2]});
        copy.placement.rotation = rotation_from_z(moment);
        copy.scale *= std::hypot(moment.x, moment.y, moment.z);
        row += 3;
    }
}

}  // namespace fieldsweep::io

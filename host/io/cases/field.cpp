#include "host/io/cases/field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <limits>
#include <utility>

#include "fieldsweep/field_io.hpp"
#include "fieldsweep/mesh_io.hpp"
#include "host/geometry/meridian.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

using SourceShape = decltype(FieldSource::shape);

/// A date such as 2025-06-15, perhaps with a time, as a decimal year.
std::optional<double> decimal_year(std::string_view text) {
    const std::size_t gap = std::min(text.find_first_of("T "), text.size());
    const std::vector<std::string_view> parts = split(text.substr(0, gap), '-');
    if (parts.size() != 3 || parts[0].size() != 4 || parts[1].size() > 2 || parts[2].size() > 2) return {};
    const auto part = [&](int index) { return static_cast<int>(parse_integer(parts[index]).value_or(0)); };
    const std::chrono::year year(part(0));
    const std::chrono::year_month_day date = year / part(1) / part(2);
    if (part(0) == 0 || !date.ok()) return {};

    double days = static_cast<double>((std::chrono::sys_days(date) - std::chrono::sys_days(year / 1 / 1)).count());
    if (gap < text.size()) {
        // A time zone is ignored: a few hours are a millionth of the field.
        const std::string_view clock = text.substr(gap + 1);
        double unit = 1.0 / 24;
        for (const std::string_view field : split(clock.substr(0, clock.find_first_of("Z+-")), ':')) {
            const std::optional<double> value = parse_number(field);
            if (!value || *value > 60) return {};
            days += *value * std::exchange(unit, unit / 60);
        }
    }
    return part(0) + days / (year.is_leap() ? 366 : 365);
}

double read_epoch(const Value& value) {
    if (!value.is_text()) return value.number();
    const std::string text = value.text();
    if (const auto year = parse_number(text)) return *year;
    if (const auto year = decimal_year(text)) return *year;
    value.refuse(
        fmt::format("{} is no epoch; give a decimal year or a date, such as 2025.5 or 2025-07-02", excerpt(text)));
}

/// The keys of one [[source]], with a function for each type.
struct SourceKeys {
    const Section& keys;
    const Execution& execution;

    [[nodiscard]] double length(std::string_view key) const {
        return keys[key].number(Quantity::length, Sign::positive);
    }
    [[nodiscard]] double bore() const { return keys["inner_radius"].number(Quantity::length, Sign::not_negative); }
    [[nodiscard]] double current() const { return keys["current"].number(Quantity::current); }
    [[nodiscard]] Vec3 polarization() const { return keys["polarization"].vec3(Quantity::flux_density); }

    [[nodiscard]] SourceShape loop() const { return CurrentLoop{length("radius"), current()}; }

    [[nodiscard]] SourceShape path() const {
        if (keys.has("points") == keys.has("file")) keys.refuse("a path needs either points or a file");
        if (keys.has("points")) return CurrentPath{keys["points"].points(), current()};
        const FieldPoints file = read_points(keys["file"].path(), std::numeric_limits<std::size_t>::max());
        CurrentPath path{std::get<std::vector<Vec3>>(file.values), current()};
        for (Vec3& point : path.points) point = geometry::cartesian_position(file.coordinates, point);
        return path;
    }

    [[nodiscard]] SourceShape coil() const {
        return Coil{bore(), length("outer_radius"), length("height"),
                    keys["turns"].number(Quantity::number, Sign::positive), current()};
    }

    [[nodiscard]] SourceShape coils() const {
        const std::optional<Value> scale = keys.find("scale");
        return read_coils(keys["file"].path(), scale ? scale->numbers(Quantity::number) : std::vector<double>{},
                          execution);
    }

    [[nodiscard]] SourceShape cuboid() const {
        return CuboidMagnet{keys["size"].vec3(Quantity::length, Sign::positive), polarization()};
    }

    [[nodiscard]] SourceShape cylinder() const {
        return CylinderMagnet{length("radius"), length("height"), polarization(),
                              keys.has("inner_radius") ? bore() : 0};
    }

    [[nodiscard]] SourceShape cylinder_segment() const {
        const std::vector<double> angles = keys["angles"].numbers(Quantity::angle, 2);
        return CylinderSegmentMagnet{bore(),    length("outer_radius"), length("height"), angles[0],
                                     angles[1], polarization()};
    }

    [[nodiscard]] SourceShape sphere() const { return SphereMagnet{length("radius"), polarization()}; }

    [[nodiscard]] SourceShape mesh() const {
        std::optional<double> unit;
        if (const auto units = keys.find("units")) unit = units->unit(Quantity::length);
        return MeshMagnet{read_mesh(keys["mesh"].path(), unit, execution), polarization()};
    }

    [[nodiscard]] SourceShape dipole() const { return Dipole{keys["moment"].vec3(Quantity::dipole_moment)}; }

    [[nodiscard]] SourceShape harmonics() const {
        HarmonicsFile file{keys["file"].path()};
        if (const auto units = keys.find("units")) file.tesla_per_unit = units->unit(Quantity::flux_density);
        if (const auto epoch = keys.find("epoch")) file.epoch = read_epoch(*epoch);
        if (const auto degree = keys.find("degree")) file.degree = degree->integer();
        Harmonics model = read_harmonics(file, execution);
        if (model.radius == 0 || keys.has("radius")) model.radius = length("radius");
        using Normalization = Harmonics::Normalization;
        model.normalization = keys.choice_or<Normalization>("normalization",
                                                            {{"schmidt", Normalization::schmidt},
                                                             {"orthonormal", Normalization::orthonormal},
                                                             {"4pi", Normalization::four_pi}},
                                                            model.normalization);
        model.kind = keys.choice_or<Harmonics::Kind>(
            "kind", {{"internal", Harmonics::Kind::internal}, {"external", Harmonics::Kind::external}}, model.kind);
        return model;
    }
};

PointGrid read_geodetic_grid(const Section& keys) {
    PointGrid grid{{keys["latitude"].sweep(Quantity::angle), keys["longitude"].sweep(Quantity::angle),
                    keys.sweep_or("height", Quantity::length, {0})}};
    for (const double latitude : grid.axes[0]) {
        if (std::abs(latitude) > 90)
            keys["latitude"].refuse(fmt::format("{} is no latitude; use -90 to 90 degrees", latitude));
    }
    return grid;
}

}  // namespace

std::vector<FieldSource> read_field_sources(const Section& root, const Execution& execution) {
    const Choices<SourceShape (SourceKeys::*)() const> types{{"loop", &SourceKeys::loop},
                                                             {"path", &SourceKeys::path},
                                                             {"coil", &SourceKeys::coil},
                                                             {"coils", &SourceKeys::coils},
                                                             {"cuboid", &SourceKeys::cuboid},
                                                             {"cylinder", &SourceKeys::cylinder},
                                                             {"cylinder_segment", &SourceKeys::cylinder_segment},
                                                             {"sphere", &SourceKeys::sphere},
                                                             {"mesh", &SourceKeys::mesh},
                                                             {"dipole", &SourceKeys::dipole},
                                                             {"harmonics", &SourceKeys::harmonics}};
    std::vector<FieldSource> sources;
    for (const Section& keys : root.tables("source")) {
        const auto read_shape = keys["type"].choice(types);
        sources.push_back({(SourceKeys{keys, execution}.*read_shape)(), keys.placement(), keys.location()});
    }
    if (sources.empty())
        root.refuse("the case has no [[source]]; add one, such as type = \"loop\" with a radius and a current");
    return sources;
}

FieldPoints read_field_points(const Section& root, std::size_t most_in_memory) {
    const Section keys = root.table("points");
    const bool list = keys.has("list");
    const bool file = keys.has("file");
    const auto any_of = [&](const char* a, const char* b, const char* c) {
        const std::array given{keys.has(a), keys.has(b), keys.has(c)};
        return given[0] || given[1] || given[2];
    };
    const bool cartesian = any_of("x", "y", "z");
    const bool spherical = any_of("r", "theta", "phi");
    const bool geodetic = any_of("latitude", "longitude", "height");
    if (list + file + cartesian + spherical + geodetic != 1) {
        keys.refuse("it needs exactly one of: list; file; x, y, z; r, theta, phi; or latitude, longitude, height");
    }
    if (list) {
        std::vector<Vec3> points = keys["list"].points();
        if (points.empty()) keys["list"].refuse("it has no points; give [[x, y, z], ...]");
        return {std::move(points)};
    }
    if (file) return read_points(keys["file"].path(), most_in_memory);
    if (geodetic) return {read_geodetic_grid(keys), Coordinates::geodetic};
    if (spherical) {
        return {PointGrid{{keys["r"].sweep(Quantity::length, Sign::not_negative), keys["theta"].sweep(Quantity::angle),
                           keys["phi"].sweep(Quantity::angle)}},
                Coordinates::spherical};
    }
    const auto axis = [&](const char* key) { return keys.sweep_or(key, Quantity::length, {0}); };
    return {PointGrid{{axis("x"), axis("y"), axis("z")}}};
}

}  // namespace fieldsweep::io

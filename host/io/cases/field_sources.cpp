#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "fieldsweep/field_io.hpp"
#include "fieldsweep/mesh_io.hpp"
#include "host/geometry/meridian.hpp"
#include "host/geometry/spatial/extent.hpp"
#include "host/io/cases/field.hpp"
#include "host/io/cases/listed_mesh.hpp"
#include "host/io/cases/listed_sources.hpp"
#include "host/io/field/copies.hpp"
#include "host/io/field/dates.hpp"
#include "host/io/field/harmonics/formats.hpp"
#include "host/io/field/parsers.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

using SourceShape = decltype(FieldSource::shape);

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
    std::vector<VaryingHarmonics>& dated;
    std::optional<double>& fixed_epoch;  ///< of a model that varies in time

    /// Messages about a source that comes from a file name that file too.
    [[nodiscard]] Location location() const {
        const char* key = keys.has("mesh") ? "mesh" : "file";
        return keys.has(key) ? Location{keys.location().annotate(keys[key].path().string())} : keys.location();
    }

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
        const PointOptions whole{.length_unit = length_unit(keys),
                                 .most_in_memory = std::numeric_limits<std::size_t>::max()};
        const FieldPoints file = read_point_file(keys["file"].path(), whole, execution).points;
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
        if (keys.has("mesh") == lists_mesh(keys)) keys.refuse("it needs either a mesh, or vertices and triangles");
        if (lists_mesh(keys)) return MeshMagnet{read_listed_mesh(keys), polarization()};
        std::optional<double> unit;
        if (const auto units = keys.find("units")) unit = units->unit(Quantity::length);
        MeshMagnet magnet{read_mesh(keys["mesh"].path(), unit, execution), polarization()};
        geometry::Extent extent;
        for (const Vec3& vertex : magnet.mesh.vertices) extent.add(vertex);
        const Vec3 size = extent.most - extent.least;
        if (const double longest = std::max({size.x, size.y, size.z}); !unit && longest > 4) {
            execution.warn(
                location().annotate(fmt::format("the magnet is {:.4g} m across; if its mesh is in millimetres add "
                                                "units = \"mm\", and if not, units = \"m\"",
                                                longest)));
        }
        return magnet;
    }

    [[nodiscard]] SourceShape dipole() const {
        // A moment for each copy is applied to the copies themselves.
        return Dipole{keys["moment"].has_rows() ? Vec3{0, 0, 1} : keys["moment"].vec3(Quantity::dipole_moment)};
    }

    [[nodiscard]] SourceShape harmonics() const {
        if (keys.has("file") == keys.has("g")) keys.refuse("it needs either a file of coefficients, or g and h");
        if (keys.has("g")) {
            Harmonics model{read_listed_terms(keys), length("radius")};
            read_conventions(model);
            return model;
        }
        HarmonicsFile file{keys["file"].path()};
        if (const auto units = keys.find("units")) file.tesla_per_unit = units->unit(Quantity::flux_density);
        if (const auto epoch = keys.find("epoch")) file.epoch = read_epoch(*epoch);
        if (const auto degree = keys.find("degree")) file.degree = degree->integer();
        VaryingHarmonics varying = read_varying_harmonics(file, execution);
        Harmonics& model = varying.constant;
        if (model.radius == 0 || keys.has("radius")) model.radius = radius_in_place_of(model.radius);
        read_conventions(model);
        if (varying.pieces.empty() || file.epoch) {
            if (!varying.pieces.empty()) fixed_epoch = file.epoch;
            return harmonics_at(std::move(varying), file.epoch, execution);
        }
        if (keys.has("copies"))
            keys["copies"].refuse("a model that takes the date of each point has no copies; give it an epoch");
        varying.placement = keys.placement();
        return dated.emplace_back(std::move(varying)).constant;
    }

    void read_conventions(Harmonics& model) const {
        using Normalization = Harmonics::Normalization;
        model.normalization = keys.choice_or<Normalization>("normalization",
                                                            {{"schmidt", Normalization::schmidt},
                                                             {"orthonormal", Normalization::orthonormal},
                                                             {"4pi", Normalization::four_pi}},
                                                            model.normalization);
        model.kind = keys.choice_or<Harmonics::Kind>(
            "kind", {{"internal", Harmonics::Kind::internal}, {"external", Harmonics::Kind::external}}, model.kind);
    }

    /// The key radius, with a warning if the file states another. SHTOOLS files may give theirs in kilometres.
    [[nodiscard]] double radius_in_place_of(double stated) const {
        const double radius = length("radius");
        const auto agrees = [&](double other) { return std::abs(other / radius - 1) < 1e-6; };
        if (stated != 0 && stated != geomagnetic_radius && !agrees(stated) && !agrees(1000 * stated)) {
            execution.warn(location().annotate(
                fmt::format("the file states a radius of {:.9g} m, but the key radius gives {:.9g} m, which is used",
                            stated, radius)));
        }
        return radius;
    }
};

/// From a file, or from a list of rows.
std::vector<SourceCopy> copies_in(const Value& value, const Execution& execution) {
    if (!value.is_list()) return read_copies(value.path(), execution);
    std::vector<Quantity> quantities(copy_columns.size());
    for (std::size_t i = 0; i < quantities.size(); ++i) quantities[i] = copy_quantity(i);
    const NumberRows rows = value.rows(quantities);
    if (!is_copy_width(rows.width)) value.refuse(copy_width_advice);
    check_copy_count(rows.size(), value.location());
    std::vector<SourceCopy> copies(rows.size());
    CopyRow row = default_copy_row;
    for (std::size_t i = 0; i < copies.size(); ++i) {
        std::copy_n(&rows.values[i * rows.width], rows.width, row.begin());
        copies[i] = copy_of(row);
    }
    return copies;
}

void append(const CaseSources& more, CaseSources& all) {
    all.sources.insert(all.sources.end(), more.sources.begin(), more.sources.end());
    all.dated.insert(all.dated.end(), more.dated.begin(), more.dated.end());
    if (more.fixed_epoch) all.fixed_epoch = more.fixed_epoch;
}

}  // namespace

CaseSources read_sources(const Section& root, const Execution& execution) {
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
    CaseSources result;
    const std::vector<Section> tables = root.tables("source");
    result.sources.reserve(tables.size());
    for (const Section& keys : tables) {
        execution.throw_if_stopped();
        if (const auto* known = std::any_cast<KnownSources>(&keys.already_read())) {
            append(**known, result);
            continue;
        }
        const auto read_shape = keys["type"].choice(types);
        const SourceKeys own{keys, execution, result.dated, result.fixed_epoch};
        SourceShape shape = (own.*read_shape)();
        const bool is_filament =
            read_shape == &SourceKeys::loop || read_shape == &SourceKeys::path || read_shape == &SourceKeys::coils;
        const bool is_from_file = read_shape == &SourceKeys::mesh || read_shape == &SourceKeys::coils ||
                                  read_shape == &SourceKeys::harmonics || read_shape == &SourceKeys::path;
        FieldSource source{std::move(shape), keys.placement(), is_from_file ? own.location() : keys.location()};
        if (const std::optional<Value> name = keys.find("name")) source.name = name->text();
        if (const std::optional<Value> copies = keys.find("copies")) source.copies = copies_in(*copies, execution);
        if (read_shape == &SourceKeys::dipole && keys["moment"].has_rows())
            apply_listed_moments(keys["moment"], source.copies);
        if (is_filament) source.wire_radius = keys.number_or("wire_radius", Quantity::length, 0, Sign::positive);
        result.sources.push_back(std::move(source));
    }
    if (result.sources.empty())
        root.refuse("the case has no [[source]]; add one, such as type = \"loop\" with a radius and a current");
    return result;
}

std::vector<FieldSource> read_undated_sources(const Section& root, const Execution& execution) {
    CaseSources all = read_sources(root, execution);
    if (!all.dated.empty()) refuse_missing_epoch(all.dated.front());
    return std::move(all.sources);
}

}  // namespace fieldsweep::io

#include "host/io/cases/field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "host/common/limits.hpp"
#include "host/io/field/parsers.hpp"

namespace fieldsweep::io {
namespace {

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

std::optional<Unit> length_unit(const Section& keys) {
    const std::optional<Value> units = keys.find("units");
    if (!units) return {};
    static_cast<void>(units->unit(Quantity::length));  // for its message if that is no unit
    return find_unit(units->text(), Quantity::length);
}

FieldCase read_field_case(const Section& root, bool wants_dates, const Execution& execution) {
    FieldCase result{read_sources(root, execution)};
    PointOptions options{.dates = wants_dates ? PointOptions::Dates::gathered : PointOptions::Dates::ignored};
    options.fixed_epoch = result.fixed_epoch;
    for (const VaryingHarmonics& model : result.dated) {
        options.dates = PointOptions::Dates::required;
        auto& [first, last] = options.epoch_span;
        first = model.extrapolates ? first : std::max(first, model.pieces.front().start);
        last = model.extrapolates ? last : std::min(last, model.end);
    }
    result.points = read_field_points(root, std::move(options), execution);
    if (!result.dated.empty() && !result.points.rows->has_dates) refuse_missing_epoch(result.dated.front());
    return result;
}

PointTable read_field_points(const Section& root, PointOptions options, const Execution& execution) {
    const Section keys = root.table("points");
    const bool list = keys.has("list");
    const bool file = keys.has("file");
    const auto any_of = [&](const char* a, const char* b, const char* c) {
        const std::array given{keys.has(a), keys.has(b), keys.has(c)};
        return given[0] || given[1] || given[2];
    };
    const bool cylindrical = keys.has("r") && keys.has("z") && !any_of("x", "y", "theta");
    const bool cartesian = !cylindrical && any_of("x", "y", "z");
    const bool spherical = !cylindrical && any_of("r", "theta", "phi");
    const bool geodetic = any_of("latitude", "longitude", "height");
    if (list + file + cartesian + spherical + cylindrical + geodetic != 1) {
        keys.refuse(
            "it needs exactly one of: list; file; x, y, z; r, theta, phi; r, phi, z; or latitude, longitude, height");
    }
    if (file) {
        options.length_unit = length_unit(keys);
        if (const std::optional<Value> keep = keys.find("keep")) {
            for (const Value& name : keep->items_or_self()) options.keep.push_back(name.text());
        }
        return read_point_file(keys["file"].path(), options, execution);
    }
    if (keys.has("units"))
        keys["units"].refuse("it is for a file of points; here write each length with its unit, as in \"5 mm\"");
    if (keys.has("keep")) keys["keep"].refuse("it names columns of points.file, and there is no file; remove it");
    if (list) {
        std::vector<Vec3> points = keys["list"].points();
        if (points.empty()) keys["list"].refuse("it has no points; give [[x, y, z], ...]");
        return {{std::move(points)}};
    }
    if (geodetic) return {{read_geodetic_grid(keys), Coordinates::geodetic}};
    if (spherical) {
        return {{PointGrid{{keys["r"].sweep(Quantity::length, Sign::not_negative), keys["theta"].sweep(Quantity::angle),
                            keys["phi"].sweep(Quantity::angle)}},
                 Coordinates::spherical}};
    }
    if (cylindrical) {
        return {{PointGrid{{keys["r"].sweep(Quantity::length, Sign::not_negative),
                            keys.sweep_or("phi", Quantity::angle, {0}), keys["z"].sweep(Quantity::length)}},
                 Coordinates::cylindrical}};
    }
    const auto axis = [&](const char* key) { return keys.sweep_or(key, Quantity::length, {0}); };
    return {{PointGrid{{axis("x"), axis("y"), axis("z")}}}};
}

FieldSolver read_field_solver(const Section& root) {
    const Section keys = root.table_or_empty("solver");
    FieldSolver solver;
    solver.precision = keys.choice_or<FieldPrecision>(
        "precision", {{"double", FieldPrecision::always_double}, {"single", FieldPrecision::single}}, solver.precision);
    solver.method = keys.choice_or<FieldMethod>(
        "method", {{"auto", FieldMethod::automatic}, {"direct", FieldMethod::direct}, {"tree", FieldMethod::tree}},
        solver.method);
    if (const std::optional<Value> tolerance = keys.find("tolerance")) {
        solver.tolerance = tolerance->number();
        if (*solver.tolerance < limits::least_field_tolerance || *solver.tolerance > limits::most_field_tolerance) {
            tolerance->refuse(fmt::format("{} is out of range; give one from {:g} to {:g}", *solver.tolerance,
                                          limits::least_field_tolerance, limits::most_field_tolerance));
        }
    }
    return solver;
}

FieldQuantities read_quantities(const Section& root) {
    const Choices<bool FieldQuantities::*> names{{"h", &FieldQuantities::h},
                                                 {"magnitude", &FieldQuantities::magnitude},
                                                 {"gradient", &FieldQuantities::gradient},
                                                 {"a", &FieldQuantities::a},
                                                 {"potential", &FieldQuantities::potential},
                                                 {"angles", &FieldQuantities::angles}};
    FieldQuantities quantities;
    if (const std::optional<Value> list = root.table_or_empty("output").find("quantities")) {
        for (const Value& name : list->items_or_self()) quantities.*name.choice(names) = true;
    }
    return quantities;
}

PoseSweeps read_pose_sweeps(const Section& root) {
    const Section keys = root.table("body");
    PoseSweeps sweeps;
    double poses = 1;
    for (std::size_t i = 0; i < sweeps.size(); ++i) {
        sweeps[i] = keys.sweep_or(pose_keys[i], i < 3 ? Quantity::length : Quantity::angle, {0});
        poses *= static_cast<double>(sweeps[i].size());
    }
    if (poses <= limits::poses) return sweeps;
    keys.refuse(fmt::format("its sweeps make {:.3g} poses, more than the limit of {}; take larger steps", poses,
                            limits::poses));
}

MovingBody read_body(const Section& root) {
    const Section keys = root.table("body");
    MovingBody body{.name = keys["name"].text(), .poses = {}, .location = keys.location("name")};
    if (const std::optional<Value> pivot = keys.find("pivot")) body.pivot = pivot->vec3(Quantity::length);
    const PoseSweeps sweeps = read_pose_sweeps(root);
    for (std::size_t pose = 0;; ++pose) {
        std::array<double, 6> values{};
        std::size_t rest = pose;
        for (std::size_t i = sweeps.size(); i-- > 0; rest /= sweeps[i].size())
            values[i] = sweeps[i][rest % sweeps[i].size()];
        if (rest > 0) return body;
        body.poses.push_back({{values[0], values[1], values[2]}, {values[3], values[4], values[5]}});
    }
}

LineSampling read_line_sampling(const Section& root) {
    const Section keys = root.table("lines");
    const bool has_phi = keys.has("phi");
    const bool has_turns = keys.has("turns");
    if (keys.has("length") == (has_phi || has_turns))
        keys.refuse("it needs either length, or phi and turns for a Poincaré section");
    if (keys.has("length")) return ArcLengths{keys["length"].sweep(Quantity::length)};
    return PoincareSection{keys.number_or("phi", Quantity::angle, 0), keys["turns"].integer(1, limits::sweep_values)};
}

}  // namespace fieldsweep::io

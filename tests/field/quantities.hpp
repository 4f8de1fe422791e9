#pragma once

// What the tests of quantities and of the tree share, on the CPU and on the emulator.

#include "host/field/sources/validate.hpp"
#include "tests/field/specimens.hpp"

namespace fieldsweep::test {

/// Every quantity that these sources have at Cartesian points.
inline GatheredMap map_all(const std::vector<FieldSource>& sources, const FieldPoints& points,
                           const Execution& execution = one_thread,
                           const FieldSolver& solver = {.method = FieldMethod::direct}) {
    const bool has_potential = std::none_of(sources.begin(), sources.end(), field::carries_current);
    GatheredMap map;
    map.summary = map_field(sources, points, std::ref(map), execution, solver,
                            {.h = true, .gradient = true, .a = true, .potential = has_potential});
    return map;
}

inline double size_of(const FieldGradient& rows) { return std::hypot(norm(rows[0]), norm(rows[1]), norm(rows[2])); }

inline double distance_between(const FieldGradient& a, const FieldGradient& b) {
    return size_of({a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

/// The worst of any quantity, over that quantity's rms value.
struct MapErrors {
    double rms = 0;
    double largest = 0;

    MapErrors(const GatheredMap& found, const GatheredMap& expected) {
        const auto vectors = [&](const std::vector<Vec3>& own, const std::vector<Vec3>& right) {
            include(right.size(), [&](std::size_t i) { return std::pair(norm(own.at(i) - right[i]), norm(right[i])); });
        };
        vectors(found.b, expected.b);
        vectors(found.h, expected.h);
        vectors(found.a, expected.a);
        include(expected.gradient.size(), [&](std::size_t i) {
            return std::pair(distance_between(found.gradient.at(i), expected.gradient[i]),
                             size_of(expected.gradient[i]));
        });
        include(expected.v.size(),
                [&](std::size_t i) { return std::pair(std::abs(found.v.at(i) - expected.v[i]), expected.v[i]); });
    }

private:
    void include(std::size_t count, const std::function<std::pair<double, double>(std::size_t)>& error_and_value) {
        double errors = 0;
        double values = 0;
        double worst = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const auto [error, value] = error_and_value(i);
            errors += error * error;
            values += value * value;
            worst = std::max(worst, error);
        }
        if (count == 0) return;
        rms = std::isfinite(errors) ? std::max(rms, std::sqrt(errors / values)) : HUGE_VAL;
        largest = std::max(largest, worst / std::sqrt(values / static_cast<double>(count)));
    }
};

/// Copies at `places`, each turned and scaled at random.
inline std::vector<SourceCopy> random_copies(const std::vector<Vec3>& places) {
    const std::vector<Vec3> turns = points_in_cube(places.size() + 1, 100);
    std::vector<SourceCopy> copies;
    copies.reserve(places.size());
    for (std::size_t i = 0; i < places.size(); ++i) copies.push_back({{places[i], turns[i]}, turns[i + 1].x / 100});
    return copies;
}

/// `count` small copies of each specimen but the harmonic model, in a cube of side 2.
inline std::vector<FieldSource> crowd_of_specimens(std::size_t count, bool with_currents) {
    std::vector<FieldSource> sources;
    for (FieldSpecimen& specimen : field_specimens(0.03)) {
        if (specimen.name == "harmonics" || (field::carries_current(specimen.source) && !with_currents)) continue;
        specimen.source.copies = random_copies(points_in_cube(count + sources.size(), 1));
        sources.push_back(specimen.source);
    }
    return sources;
}

inline FieldSource named(std::string name, FieldSource source) {
    source.name = std::move(name);
    return source;
}

}  // namespace fieldsweep::test

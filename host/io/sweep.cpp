#include "host/io/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "fieldsweep/error.hpp"
#include "host/common/limits.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

/// The least power of ten that makes whole numbers of `a` and `b`, while they stay below `largest`.
std::optional<double> decimal_scale(double a, double b, double largest) {
    double scale = 1;
    for (int digits = 0; digits <= 22 && std::max(std::abs(a), std::abs(b)) * scale < largest; ++digits) {
        if (std::round(a * scale) / scale == a && std::round(b * scale) / scale == b) return scale;
        scale *= 10;
    }
    return {};
}

constexpr double exact_integers = 4e15;  ///< doubles hold every integer up to twice this

std::vector<double> stepped_sweep(double start, double stop, double step) {
    if (step == 0) throw InputError("the step is zero; write \"start:stop:step\" with a step that moves");
    const double steps = (stop - start) / step;
    if (steps < 0) {
        throw InputError(
            "the step leads away from the stop; write \"start:stop:step\", with a negative step to go down");
    }
    check_sweep_length(std::floor(steps) + 1);

    // A stop that is missed by rounding alone counts as reached.
    const double rounding = 1e-9 + 1e-15 * std::max(std::abs(start), std::abs(stop)) / std::abs(step);
    const bool lands = std::abs(steps - std::round(steps)) <= std::min(rounding, 0.01);
    std::vector<double> values(static_cast<std::size_t>(lands ? std::round(steps) : steps) + 1);
    const std::optional<double> scale = decimal_scale(start, step, exact_integers / static_cast<double>(values.size()));
    for (std::size_t i = 0; i < values.size(); ++i) {
        const auto n = static_cast<double>(i);
        values[i] = scale ? (std::round(start * *scale) + n * std::round(step * *scale)) / *scale : start + n * step;
    }
    if (lands && values.size() > 1) values.back() = stop;
    return values;
}

}  // namespace

void check_sweep_length(double count) {
    if (count <= limits::sweep_values) return;
    throw InputError(
        fmt::format("the sweep has {:.3g} values, over the limit of {}; take a larger step or check its unit", count,
                    limits::sweep_values));
}

std::vector<double> parse_sweep(std::string_view text, Quantity quantity) {
    const std::vector<std::string_view> parts = split(text, ':');
    if (parts.size() == 1) return {parse_quantity(text, quantity)};
    if (parts.size() != 3) throw InputError(fmt::format("{} is not a sweep; write \"start:stop:step\"", excerpt(text)));

    const double start = parse_quantity(parts[0], quantity);
    const double stop = parse_quantity(parts[1], quantity);
    const double step = parse_quantity(parts[2], quantity);
    if (start != stop && std::abs(step) > 1.000001 * std::abs(stop - start)) {
        throw InputError(
            fmt::format("the step of {} is longer than its span; write \"start:stop:step\" in that order, "
                        "with a unit on each part that is not in SI",
                        excerpt(text)));
    }
    return stepped_sweep(start, stop, step);
}

std::vector<double> even_sweep(double from, double to, std::size_t count) {
    check_sweep_length(static_cast<double>(count));
    if (count == 0 || (count == 1 && from != to)) {
        throw InputError("a sweep between two values needs a count of at least 2");
    }
    std::vector<double> values(count, from);
    const auto last = static_cast<double>(count - 1);
    const std::optional<double> scale = decimal_scale(from, to, exact_integers / static_cast<double>(count));
    for (std::size_t i = 1; i < count; ++i) {
        const auto n = static_cast<double>(i);
        values[i] = scale ? (std::round(from * *scale) * (last - n) + std::round(to * *scale) * n) / (last * *scale)
                          : std::lerp(from, to, n / last);
    }
    values.back() = to;
    return values;
}

}  // namespace fieldsweep::io

#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>

namespace fieldsweep {

/// With a prefix and four digits at most: format_quantity(5e8, "Hz") is "500 MHz".
[[nodiscard]] inline std::string format_quantity(double value, std::string_view unit) {
    constexpr std::array prefixes{"p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E"};
    constexpr double rounds_up = 1.00005;  // 999.96 is shown as 1 k, not as 1000
    const bool scalable = value != 0 && std::isfinite(value);
    const double thousands = scalable ? std::floor(std::log10(std::abs(value) * rounds_up) / 3) : 0;
    const int step = static_cast<int>(std::clamp(thousands, -4.0, 6.0));
    return fmt::format("{:.4g} {}{}", value / std::pow(1000.0, step), prefixes.at(step + 4), unit);
}

}  // namespace fieldsweep

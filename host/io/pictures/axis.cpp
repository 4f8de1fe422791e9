#include "host/io/pictures/axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace fieldsweep::io {
namespace {

struct PrefixedUnit {
    std::string symbol;
    double size = 1;
};

PrefixedUnit prefixed(const std::string& unit, double magnitude) {
    constexpr std::array prefixable{"Hz", "m", "s", "A", "V", "T", "Wb", "H", "N", "J", "W", "Pa"};
    constexpr std::array prefixes{"p", "n", "µ", "m", "", "k", "M", "G", "T"};
    const std::string first = unit.substr(0, std::min(unit.find_first_of("/ "), unit.find("·")));
    if (std::find(prefixable.begin(), prefixable.end(), first) == prefixable.end() || magnitude == 0) return {unit};

    // With the margin, 0.5 T is not shown as 500 mT. Lengths take no prefix above kilo.
    const double thousands = magnitude >= 0.5 && magnitude < 1 ? 0 : std::floor(std::log10(magnitude) / 3 + 1e-9);
    const int step = static_cast<int>(std::clamp(thousands, -4.0, first == "m" ? 1.0 : first == "s" ? 0.0 : 4.0));
    return {prefixes.at(step + 4) + unit, std::pow(1000.0, step)};
}

std::string typeset_number(double value, int digits) {
    const std::string text = fmt::format("{:.{}g}", std::abs(value), digits);
    return value < 0 ? "−" + text : text;
}

}  // namespace

void Range::add(double value) {
    if (!(std::abs(value) < 1e300)) return;  // larger ones would overflow a span
    least = std::min(least, value);
    most = std::max(most, value);
}

void Range::add(std::span<const double> values) {
    for (const double value : values) add(value);
}

Axis::Axis(std::string label, std::string unit, Range range, Spacing spacing)
    : label_(std::move(label)), unit_(std::move(unit)), range_(range), spacing_(spacing) {
    if (range_.empty()) range_ = {0, 1};
    const double magnitude = std::max(std::abs(range_.least), std::abs(range_.most));
    if (range_.span() <= std::max(1e-11 * magnitude, 1e-290)) {
        const double margin = magnitude > 1e-280 ? magnitude / 20 : 1;
        range_ = {range_.least - margin, range_.most + margin};
    }
    if (range_.least <= 0) spacing_ = Spacing::linear;
    PrefixedUnit shown = prefixed(
        unit_, spacing_ != Spacing::logarithmic ? magnitude : std::sqrt(range_.least) * std::sqrt(range_.most));
    unit_ = std::move(shown.symbol);
    unit_size_ = shown.size;
}

double Axis::step(int wanted) const {
    const double rough = range_.span() / std::max(wanted, 1);
    if (spacing_ == Spacing::whole_numbers && rough < 1) return 1;
    if (unit_ == "deg" && rough > 10) {
        for (const double degrees : {15, 30, 45, 60, 90, 180}) {
            if (degrees >= rough) return degrees;
        }
    }
    const double decade = std::pow(10.0, std::floor(std::log10(rough)));
    for (const double multiple : {1, 2, 5}) {
        if (multiple * decade >= rough * 0.8) return multiple * decade;
    }
    return 10 * decade;
}

Axis& Axis::round_out(int wanted_ticks) {
    const double spacing = step(wanted_ticks);
    if (spacing_ != Spacing::logarithmic) {
        range_ = {std::floor(range_.least / spacing + 1e-6) * spacing,
                  std::ceil(range_.most / spacing - 1e-6) * spacing};
    }
    return *this;
}

double Axis::share(double value) const {
    const double held = std::clamp(value, range_.least, range_.most);
    if (spacing_ != Spacing::logarithmic) return (held - range_.least) / range_.span();
    return (std::log(held) - std::log(range_.least)) / (std::log(range_.most) - std::log(range_.least));
}

std::vector<Tick> Axis::logarithmic_ticks(int wanted) const {
    const int first = static_cast<int>(std::floor(std::log10(range_.least)));
    const int last = static_cast<int>(std::ceil(std::log10(range_.most)));
    const bool subdivided = std::log10(range_.most / range_.least) * 2.5 < wanted;
    std::vector<Tick> result;
    for (int decade = first; decade <= last; decade += 1 + (last - first - 1) / (wanted + 2)) {
        for (const double multiple : {1, 2, 5}) {
            const double value = multiple * std::pow(10.0, decade);
            if ((multiple > 1 && !subdivided) || value < range_.least * 0.999 || value > range_.most * 1.001) continue;
            result.push_back({share(value), typeset_number(value / unit_size_, 6)});
        }
    }
    return result;
}

std::vector<Tick> Axis::ticks(int wanted) const {
    if (spacing_ == Spacing::logarithmic) return logarithmic_ticks(wanted);
    const double spacing = step(wanted);
    std::vector<Tick> result;
    for (auto i = std::llround(std::ceil(range_.least / spacing - 1e-6)); i * spacing <= range_.most + 1e-6 * spacing;
         ++i) {
        result.push_back({share(i * spacing), typeset_number(i * spacing / unit_size_, 13)});
    }
    return result;
}

std::string Axis::title() const { return unit_.empty() ? label_ : fmt::format("{} ({})", label_, unit_); }

std::string value_with_unit(double value, const std::string& unit) {
    const PrefixedUnit shown = prefixed(unit, std::isfinite(value) ? std::abs(value) : 0);
    const std::string number = typeset_number(value / shown.size, 6);
    return unit == "deg" ? number + "°" : unit.empty() ? number : number + " " + shown.symbol;
}

}  // namespace fieldsweep::io

#pragma once

#include <limits>
#include <span>
#include <string>
#include <vector>

namespace fieldsweep::io {

/// The span of the finite values added to it.
struct Range {
    double least = std::numeric_limits<double>::infinity();
    double most = -std::numeric_limits<double>::infinity();

    void add(double value);
    void add(std::span<const double> values);
    [[nodiscard]] bool empty() const { return least > most; }
    [[nodiscard]] double span() const { return most - least; }
};

struct Tick {
    double share;  ///< of the way along the axis
    std::string text;
};

/// A scale with a name and a unit, to which it gives a prefix that keeps its numbers short.
class Axis {
public:
    enum class Spacing { linear, logarithmic, whole_numbers };

    /// A range that is empty or a single value is widened.
    Axis(std::string label, std::string unit, Range range, Spacing spacing = Spacing::linear);

    /// Widens a linear axis to the ticks beyond its ends.
    Axis& round_out(int wanted_ticks);

    /// From 0 at one end to 1 at the other. Values beyond them are held there; NaN stays NaN.
    [[nodiscard]] double share(double value) const;

    [[nodiscard]] std::vector<Tick> ticks(int wanted) const;

    /// Such as "Frequency (GHz)".
    [[nodiscard]] std::string title() const;

private:
    [[nodiscard]] double step(int wanted) const;
    [[nodiscard]] std::vector<Tick> logarithmic_ticks(int wanted) const;

    std::string label_;
    std::string unit_;
    Range range_;
    Spacing spacing_;
    double unit_size_ = 1;
};

/// Such as "1.5 GHz" or "30°".
[[nodiscard]] std::string value_with_unit(double value, const std::string& unit);

[[nodiscard]] inline bool is_decibels(const std::string& unit) { return unit.starts_with("dB"); }

}  // namespace fieldsweep::io

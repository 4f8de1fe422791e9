#pragma once

// Values that are short decimals come out as such: "0:0.3:0.1" ends on the double 0.3.
// These functions throw InputError with a cause and a remedy. The caller adds the place.

#include <cstddef>
#include <string_view>
#include <vector>

#include "host/io/quantity.hpp"

namespace fieldsweep::io {

/// One quantity, or "start:stop:step", where the stop is included if a step lands on it.
[[nodiscard]] std::vector<double> parse_sweep(std::string_view text, Quantity quantity);

/// `count` evenly spaced values, both ends included.
[[nodiscard]] std::vector<double> even_sweep(double from, double to, std::size_t count);

/// Refuses a sweep of more than limits::sweep_values.
void check_sweep_length(double count);

}  // namespace fieldsweep::io

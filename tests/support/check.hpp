#pragma once

#include <doctest/doctest.h>

#include <string>

#include "fieldsweep/error.hpp"

namespace fieldsweep::test {

/// Compares equal to values within the relative `tolerance` of `expected`.
inline doctest::Approx within(double expected, double tolerance) {
    // Without scale(0), Approx adds 1 to the magnitude and its tolerance stops being relative.
    return doctest::Approx(expected).epsilon(tolerance).scale(0);
}

/// The message of the InputError that `action` throws, or nothing if it throws none.
template <class Action>
std::string refusal(const Action& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return {};
}

}  // namespace fieldsweep::test

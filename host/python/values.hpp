#pragma once

// Values between Python and C++.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/case_file/given.hpp"

namespace fieldsweep::python {

namespace nb = nanobind;

/// A NumPy array that is read in place.
template <class T>
using Contiguous = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

/// A file's name that is not UTF-8 reaches C++ as it was, and comes back in a message with escapes.
[[nodiscard]] std::string to_text(nb::handle text);
[[nodiscard]] nb::str to_str(std::string_view text);

/// For a message: the start of its repr().
[[nodiscard]] std::string described(nb::handle value);

/// From what fieldsweep._values.frozen() makes. Arrays are borrowed, so `value` must outlive the result.
[[nodiscard]] io::GivenValue to_given(nb::handle value);
[[nodiscard]] io::GivenValue::Table to_given_table(nb::handle dict);

/// From a fieldsweep._values.Case, whose arrays are borrowed likewise.
[[nodiscard]] io::GivenCase to_given_case(nb::handle given);

/// Throws InputError if a result of that size would not fit. The system may grant more than it has, and then kill the
/// interpreter when that is used.
void require_memory(double bytes, std::string_view what, std::string_view remedy);

/// A NumPy array of `Scalar` that takes over the memory of `items`.
template <class Scalar, class Item>
[[nodiscard]] nb::object to_array(std::vector<Item> items, std::initializer_list<std::size_t> shape) {
    static_assert(sizeof(Item) % sizeof(Scalar) == 0);
    items.reserve(1);  // an empty array needs an address too
    auto kept = std::make_unique<std::vector<Item>>(std::move(items));
    const nb::capsule owner(kept.get(), [](void* held) noexcept { delete static_cast<std::vector<Item>*>(held); });
    return nb::cast(nb::ndarray<nb::numpy, Scalar>(kept.release()->data(), shape, owner));
}

}  // namespace fieldsweep::python

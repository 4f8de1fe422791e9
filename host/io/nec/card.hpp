#pragma once

#include <array>
#include <string>
#include <string_view>

#include "fieldsweep/error.hpp"

namespace fieldsweep::io::nec {

/// One line of a deck. Fields that are left out are zero.
struct Card {
    std::string name;  ///< two capitals
    std::array<int, 4> integers{};
    std::array<double, 7> reals{};
    Location location;

    [[noreturn]] void refuse(const std::string& cause_and_remedy) const {
        throw InputError(location, name + " card: " + cause_and_remedy);
    }
};

/// Reads the fields after the name: in fixed columns, or apart by blanks or commas.
/// A geometry card has two integers and seven reals, and any other four and six.
void read_fields(std::string_view line, bool is_geometry, Card& card);

}  // namespace fieldsweep::io::nec

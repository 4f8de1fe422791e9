#pragma once

#include <optional>
#include <vector>

#include "fieldsweep/rcs.hpp"
#include "host/io/text.hpp"

namespace fieldsweep::io {

/// What a NEC-2 deck says of a scattering problem. Several FR, EX or RP cards add up to one sweep that holds them all.
struct NecDeck {
    std::vector<Wire> wires;  ///< with a point at each end of each segment, since NEC joins wires there
    std::vector<double> frequencies;
    std::optional<Directions> radar;
    std::optional<Directions> observe;
    std::optional<Location> source;  ///< of an EX card that is no plane wave
};

/// Refuses, by name, a card that would change the answer and is not supported.
[[nodiscard]] NecDeck read_nec_deck(LineReader lines);

}  // namespace fieldsweep::io

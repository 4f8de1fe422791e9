#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace fieldsweep::io {

/// How much of each pixel a character covers, from 0 to 255, by rows.
struct Glyph {
    int left = 0;  ///< from the start of the text
    int top = 0;   ///< from the baseline
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> coverage;
};

/// In DejaVu Sans, which is built into the program. `size` is that of the em.
[[nodiscard]] double text_width(std::string_view text, double size);
[[nodiscard]] std::vector<Glyph> set_text(std::string_view text, double size);

}  // namespace fieldsweep::io

#pragma once

#include <string>
#include <vector>

#include "host/io/encoding.hpp"

namespace fieldsweep::test {

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

inline std::string as_utf16(const std::string& text, bool little_endian) {
    std::string bytes;
    for (const char32_t c : io::code_points(text)) {
        bytes += static_cast<char>(little_endian ? c : c >> 8);
        bytes += static_cast<char>(little_endian ? c >> 8 : c);
    }
    return bytes;
}

/// `text` in each encoding and with each line end that editors save.
inline std::vector<std::string> saved_forms(const std::string& text) {
    const std::string windows = replaced(text, "\n", "\r\n");
    return {text,
            windows,
            replaced(text, "\n", "\r"),
            text.substr(0, text.find_last_not_of('\n') + 1),
            "\xEF\xBB\xBF" + windows,
            "\xFF\xFE" + as_utf16(windows, true),
            "\xFE\xFF" + as_utf16(text, false),
            as_utf16(text, true)};
}

}  // namespace fieldsweep::test

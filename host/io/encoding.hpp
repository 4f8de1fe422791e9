#pragma once

#include <string>
#include <string_view>

namespace fieldsweep::io {

enum class Encoding { bytes, utf16_little, utf16_big };

[[nodiscard]] constexpr bool is_continuation_byte(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

/// The encoding of a file that begins with `start`, from which a byte order mark is removed.
Encoding take_encoding(std::string_view& start);

/// Appends the whole characters of `bytes` to `text` as UTF-8, and leaves the rest in `bytes`.
void take_utf16(std::string_view& bytes, Encoding encoding, std::string& text);

/// `text` itself if it is valid UTF-8; otherwise it is taken for Windows-1252 and converted.
[[nodiscard]] std::string as_utf8(std::string text);

/// The characters of `text`, which is read as by as_utf8.
[[nodiscard]] std::u32string code_points(std::string_view text);

}  // namespace fieldsweep::io

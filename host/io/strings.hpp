#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/common/edit_distance.hpp"

namespace fieldsweep::io {

[[nodiscard]] constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

[[nodiscard]] std::string lower(std::string_view text);
[[nodiscard]] bool equal_ignoring_case(std::string_view a, std::string_view b);
[[nodiscard]] std::string_view trim(std::string_view text);

/// Removes the first word from `text` and returns it. It is empty if only blanks were left.
std::string_view take_word(std::string_view& text);

/// The runs between blanks and tabs.
[[nodiscard]] std::vector<std::string_view> split_words(std::string_view text);

/// Whether `word` is, in any letter case, one of the blank-separated `words`.
[[nodiscard]] bool is_one_of(std::string_view word, std::string_view words);

/// The trimmed pieces between separators, empty ones too.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

/// The finite number that is all of `text`. A leading plus and Fortran's exponent (1.5D-3) are understood.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);
[[nodiscard]] std::optional<std::int64_t> parse_integer(std::string_view text);

/// A user's text made fit for a message: in quotes, cut short, and without control characters.
[[nodiscard]] std::string excerpt(std::string_view text);

/// The one of `candidates` that `word` may be a slip for, if any.
[[nodiscard]] std::optional<std::string> nearest_word(std::string_view word,
                                                      const std::vector<std::string>& candidates);

/// "a, b or c", with `conjunction` in place of "or".
[[nodiscard]] std::string list_words(const std::vector<std::string>& words, std::string_view conjunction = "or");

}  // namespace fieldsweep::io

#include "host/io/nec/card.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "host/io/strings.hpp"

namespace fieldsweep::io::nec {
namespace {

using CardFields = std::vector<std::string_view>;

CardFields free_fields(std::string_view line) {
    line = trim(line.substr(2));
    if (line.starts_with(',')) line.remove_prefix(1);
    CardFields fields;
    for (const std::string_view piece : split(line, ',')) {
        const CardFields words = split_words(piece);
        if (words.empty()) fields.emplace_back();
        fields.insert(fields.end(), words.begin(), words.end());
    }
    return fields;
}

struct ColumnFields {
    CardFields fields;
    bool touching = false;  ///< some run of characters spans two of them
};

/// Three columns for the first integer, five for each other and ten for each real. Integers keep to the right.
std::optional<ColumnFields> column_fields(std::string_view line, std::size_t integers) {
    if (line.find_first_of(",\t") != std::string_view::npos) return {};
    ColumnFields columns;
    for (std::size_t start = 2; start < std::min<std::size_t>(line.size(), 80);) {
        const bool is_integer = columns.fields.size() < integers;
        const std::size_t width = !is_integer ? 10 : start == 2 ? 3 : 5;
        const std::string_view field = line.substr(start, width);
        if (is_integer && !trim(field).empty() && (field.size() < width || field.back() == ' ')) return {};
        columns.touching = columns.touching || (start > 2 && line[start - 1] != ' ' && line[start] != ' ');
        columns.fields.push_back(trim(field));
        start += width;
    }
    return columns;
}

/// Returns the index of the first field that is not a number of its kind, if there is one.
std::optional<std::size_t> take_fields(const CardFields& fields, std::size_t integers, Card& card) {
    card.integers = {};
    card.reals = {};
    for (std::size_t i = 0; i < std::min(fields.size(), integers == 2 ? std::size_t{9} : 10); ++i) {
        const std::optional<double> value = fields[i].empty() ? 0 : parse_number(fields[i]);
        if (!value || (i < integers && (*value != std::rint(*value) || std::abs(*value) > 1e9))) return i;
        if (i < integers) {
            card.integers[i] = static_cast<int>(*value);
        } else {
            card.reals[i - integers] = *value;
        }
    }
    return {};
}

}  // namespace

void read_fields(std::string_view line, bool is_geometry, Card& card) {
    const std::size_t integers = is_geometry ? 2 : 4;
    line = trim(line.substr(0, line.find_first_of("'!#")));
    // Columns can leave a field blank, so they come first, unless they would cut what could be one number.
    const std::optional<ColumnFields> columns = column_fields(line, integers);
    const auto by_columns = [&] { return columns && !take_fields(columns->fields, integers, card); };
    if (columns && !columns->touching && by_columns()) return;
    const CardFields fields = free_fields(line);
    const std::optional<std::size_t> bad = take_fields(fields, integers, card);
    if (!bad || by_columns()) return;
    card.refuse(
        fmt::format("field {} is {}, not a {}; write plain numbers with a decimal point, apart by blanks or commas",
                    *bad + 1, excerpt(fields[*bad]), *bad < integers ? "whole number" : "number"));
}

}  // namespace fieldsweep::io::nec

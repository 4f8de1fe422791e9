#include "host/io/tables/header.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

/// What follows the name in a heading such as "X (mm)", or nothing if it is that of another column.
std::optional<std::string_view> unit_in_heading(std::string_view heading, const WantedColumn& wanted) {
    for (const std::string_view name : split_words(wanted.names)) {
        if (!equal_ignoring_case(heading.substr(0, name.size()), name)) continue;
        std::string_view rest = heading.substr(name.size());
        if (rest.empty()) return rest;
        if (std::string_view("_ /([,").find(rest[0]) == std::string_view::npos) continue;
        rest.remove_prefix(std::min(rest.find_first_not_of("_ /,"), rest.size()));
        if (rest.size() > 3 && equal_ignoring_case(rest.substr(0, 3), "in ")) rest.remove_prefix(3);
        return without_brackets(rest);
    }
    return {};
}

/// Between blanks, the unit of "x (mm)" has become a cell of its own, and is joined to its name again.
std::vector<std::string> headings_of(std::string_view line, char separator) {
    std::vector<std::string_view> cells;
    split_cells(line, separator, cells);
    std::vector<std::string> headings;
    for (const std::string_view cell : cells) {
        if (separator == ' ' && !headings.empty() && without_brackets(cell) != cell) {
            headings.back() += cell;
        } else {
            headings.emplace_back(cell);
        }
    }
    return headings;
}

std::optional<FoundColumn> find_column(const std::vector<std::string>& headings, const WantedColumn& wanted,
                                       std::string& fault) {
    std::optional<FoundColumn> found;
    std::string unit_fault;
    for (std::size_t cell = 0; cell < headings.size(); ++cell) {
        const std::optional<std::string_view> symbol = unit_in_heading(headings[cell], wanted);
        if (!symbol) continue;
        FoundColumn column{.cell = cell};
        try {
            if (!symbol->empty()) column.unit = parse_unit(*symbol, wanted.quantity);
        } catch (const InputError& error) {
            unit_fault = fmt::format("in the column {}, {}", excerpt(headings[cell]), error.what());
            continue;
        }
        if (found) {
            fault = fmt::format("the columns {} and {} give the same quantity; remove or rename one",
                                excerpt(headings[found->cell]), excerpt(headings[cell]));
            return {};
        }
        found = column;
    }
    if (!found && !unit_fault.empty()) fault = unit_fault;
    return found;
}

}  // namespace

void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells) {
    cells.clear();
    if (separator == ' ') line = line.substr(0, line.find('#'));
    const auto separates = [&](char c) { return separator == ' ' ? is_blank(c) : c == separator; };
    for (std::size_t start = 0; start < line.size();) {
        std::size_t end = start;
        bool quoted = false;
        for (; end < line.size() && (quoted || !separates(line[end])); ++end) quoted = quoted != (line[end] == '"');
        std::string_view cell = trim(line.substr(start, end - start));
        const bool between_blanks = cell.empty() && separator == ' ';
        if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = trim(cell.substr(1, cell.size() - 2));
        if (!between_blanks) cells.push_back(cell);
        start = end + 1;
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::string_view without_brackets(std::string_view text) {
    const bool round = text.starts_with('(') && text.ends_with(')');
    const bool square = text.starts_with('[') && text.ends_with(']');
    return round || square ? trim(text.substr(1, text.size() - 2)) : text;
}

std::optional<TableHeader> match_header(std::string_view line, const std::vector<ColumnLayout>& layouts,
                                        std::string& fault) {
    const std::string text = as_utf8(std::string(line));
    for (const char separator : {';', '\t', ',', ' '}) {
        // Blanks separate only where nothing else does, so that a title's words are not taken for a header.
        if (separator == ' ' && text.find_first_of(";,") != std::string::npos) break;
        const std::vector<std::string> headings = headings_of(text, separator);
        for (std::size_t layout = 0; layout < layouts.size(); ++layout) {
            if (headings.size() < layouts[layout].size()) continue;
            TableHeader header{layout, separator, headings.size()};
            for (const WantedColumn& wanted : layouts[layout]) {
                if (const auto column = find_column(headings, wanted, fault)) header.columns.push_back(*column);
            }
            if (header.columns.size() == layouts[layout].size()) return header;
        }
    }
    return {};
}

}  // namespace fieldsweep::io

#include "host/io/table_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/io/strings.hpp"
#include "host/io/tables/header.hpp"

namespace fieldsweep::io {
namespace {

/// Such as #DIV/0!, #NAME? or #N/A, in any language, or the ### of a column that was too narrow.
bool is_spreadsheet_error(std::string_view line) {
    const std::size_t end = std::min(line.find_first_of(",; \t"), line.size());
    const std::string_view cell = line.substr(0, end);
    if (cell.size() < 3 || cell[0] != '#' ||
        cell.find_first_of("abcdefghijklmnopqrstuvwxyz") != std::string_view::npos) {
        return false;
    }
    const bool number_follows = trim(line.substr(std::min(end + 1, line.size()))).find_first_of("+-.0123456789") == 0;
    const bool is_overflow = cell.ends_with("##") && number_follows && line[end] != ' ';
    return cell.ends_with('!') || cell.ends_with('?') || cell == "#N/A" || (cell[1] == 'N' && number_follows) ||
           is_overflow;
}

/// A cell with a decimal comma or a typographic minus, as parse_number takes it.
std::string plain_number(std::string_view cell) {
    constexpr std::string_view minus = "\u2212";
    std::string plain(cell);
    std::replace(plain.begin(), plain.end(), ',', '.');
    for (int sign = 0; sign < 2 && plain.find(minus) != std::string::npos; ++sign) {
        plain.replace(plain.find(minus), minus.size(), "-");
    }
    return plain;
}

bool is_numeric_cell(std::string_view cell) { return parse_number(plain_number(cell)).has_value(); }

/// Whether the one mark in a number such as 1,234 could separate thousands.
bool may_be_grouped(std::string_view cell, std::size_t mark) {
    const std::size_t first = cell.find_first_not_of("+-");
    const std::string_view tail = cell.substr(mark + 1);
    return mark > first && mark - first <= 3 && cell[first] != '0' && tail.size() == 3 &&
           std::all_of(tail.begin(), tail.end(), is_digit);
}

std::string describe_layouts(const std::vector<ColumnLayout>& layouts) {
    std::vector<std::string> headers;
    for (const ColumnLayout& layout : layouts) {
        std::string header;
        for (const WantedColumn& column : layout) {
            header += (header.empty() ? "" : ",") + std::string(split_words(column.names).front());
        }
        headers.push_back('"' + header + '"');
    }
    return list_words(headers);
}

}  // namespace

class TableReader::Parser {
public:
    Parser(LineReader reader, const std::vector<ColumnLayout>& layouts) : lines(std::move(reader)) {
        find_header(layouts);
        wanted_ = layouts[header.layout];
    }

    bool next(std::span<double> row) {
        if (!std::exchange(row_pending_, false) && !advance()) {
            check_end();
            return false;
        }
        if (cells_.size() > header.cell_count) {
            refuse(
                fmt::format("the row has {} cells, but the table has {} columns; if commas mark decimals, separate "
                            "the cells with semicolons",
                            cells_.size(), header.cell_count));
        }
        for (std::size_t i = 0; i < wanted_.size(); ++i) row[i] = value_of(header.columns[i], wanted_[i]);
        any_row_ = true;
        return true;
    }

    LineReader lines;
    TableHeader header;

private:
    [[noreturn]] void refuse(const std::string& why) const { throw InputError(lines.location(), why); }

    [[nodiscard]] bool is_comment(std::string_view line) const {
        line = trim(line);
        if (!line.starts_with('#')) return line.starts_with('%');
        if (!is_spreadsheet_error(line)) return true;
        refuse(
            fmt::format("the row {} begins with a spreadsheet's error; correct its formula, or put a blank after the "
                        "# of a comment",
                        excerpt(line)));
    }

    /// The header is the last line that fits before the numbers begin: a title may name the columns too.
    void find_header(const std::vector<ColumnLayout>& layouts) {
        std::optional<InputError> fault;
        bool found = false;
        bool after_other_header = false;
        for (std::string_view line; lines.next(line);) {
            const bool comment = is_comment(line);
            if (!comment && starts_rows(line, found, layouts.front().size())) {
                row_pending_ = true;
                break;
            }
            std::string why;
            const std::string_view text = comment ? trim(trim(line).substr(1)) : line;
            if (const std::optional<TableHeader> match = match_header(text, layouts, why)) {
                header = *match;
                wanted_ = layouts[header.layout];
                found = true;
            } else if (found && !comment) {
                split_cells(line, header.separator, cells_);
                if (cells_.empty() || take_units()) continue;
                row_pending_ = true;  // a broken first row, which `next` will refuse
                break;
            } else if (!why.empty()) {
                fault.emplace(lines.location(), why);
            } else if (!comment && !trim(line).empty()) {
                after_other_header = resembles_header(line, layouts.front().size());
            }
        }
        if (found) return;
        if (fault) throw InputError(*fault);
        if (!row_pending_ || after_other_header || cells_.size() != layouts.front().size()) {
            refuse(fmt::format("no header names the columns that are needed; begin the table with {}",
                               describe_layouts(layouts)));
        }
        header.cell_count = cells_.size();
        for (std::size_t cell = 0; cell < cells_.size(); ++cell) header.columns.push_back({cell});
    }

    /// Whether `line` is the first row of numbers. Before any header it also settles the separator.
    bool starts_rows(std::string_view line, bool after_header, std::size_t columns) {
        if (after_header) {
            split_cells(line, header.separator, cells_);
            const std::size_t first = header.columns.front().cell;
            return first < cells_.size() && is_numeric_cell(cells_[first]);
        }
        for (const char separator : {';', '\t', ' ', ','}) {
            split_cells(line, separator, cells_);
            const auto is_whole_cell = [](std::string_view cell) {
                return !cell.ends_with(',') && is_numeric_cell(cell);
            };
            if (cells_.size() < columns || !std::all_of(cells_.begin(), cells_.end(), is_whole_cell)) continue;
            header.separator = separator;
            return true;
        }
        return false;
    }

    /// A line of as many short cells as the table has columns: names that we do not know, or a broken first row.
    static bool resembles_header(std::string_view line, std::size_t columns) {
        std::vector<std::string_view> cells;
        for (const char separator : {';', '\t', ',', ' '}) {
            split_cells(line, separator, cells);
            if (cells.size() == columns || (separator != ' ' && cells.size() > 1)) return true;
        }
        return false;
    }

    /// Takes the current cells for a row of units, if they are one.
    bool take_units() {
        std::vector<FoundColumn> columns = header.columns;
        bool any = false;
        for (std::size_t i = 0; i < columns.size(); ++i) {
            const std::size_t cell = columns[i].cell;
            const std::string symbol = cell < cells_.size() ? as_utf8(std::string(without_brackets(cells_[cell]))) : "";
            any = any || !symbol.empty();
            if (symbol.empty() || symbol == "-") continue;
            columns[i].unit = find_unit(symbol, wanted_[i].quantity);
            if (!columns[i].unit) return false;
        }
        if (any) header.columns = columns;
        return any;
    }

    /// Moves to the next row that is neither blank nor a comment.
    bool advance() {
        for (std::string_view line; lines.next(line);) {
            if (is_comment(line)) continue;
            split_cells(line, header.separator, cells_);
            if (!cells_.empty()) return true;
        }
        return false;
    }

    double value_of(const FoundColumn& column, const WantedColumn& wanted) {
        const std::string_view cell = column.cell < cells_.size() ? cells_[column.cell] : "";
        if (cell.empty() && wanted.blank) return *wanted.blank;
        std::optional<double> value = parse_number(cell);
        if (!value) value = parse_number(plain_number(cell));
        if (value && column.unit) value = column.unit->to_base(*value);
        if (!value || !std::isfinite(*value)) {
            refuse(fmt::format("{} is {}; write a finite number, without a unit or thousands separators",
                               split_words(wanted.names).front(), cell.empty() ? "missing" : excerpt(cell)));
        }
        if (header.separator != ',' || cell.find(',') != std::string_view::npos || comma_line_ > 0) note_marks(cell);
        return *value;
    }

    /// Keeps track of points and commas, since either may separate thousands where the other marks decimals.
    void note_marks(std::string_view cell) {
        const std::size_t mark = cell.find_first_of(".,");
        if (mark == std::string_view::npos) return;
        if (cell[mark] == '.') point_line_ = lines.line_number();
        if (cell[mark] == ',') comma_line_ = lines.line_number();
        if (cell[mark] == ',' && !may_be_grouped(cell, mark)) comma_is_decimal_ = true;
        if (point_line_ == 0 || comma_line_ == 0) return;
        refuse(
            fmt::format("a number on line {} has a point and one on line {} a comma, so either may separate "
                        "thousands; mark all decimals alike, and do not group digits",
                        point_line_, comma_line_));
    }

    void check_end() const {
        if (!any_row_) refuse("the table has no rows; add at least one below the header");
        if (comma_line_ == 0 || comma_is_decimal_ || header.separator == ';') return;
        throw InputError({lines.location().file, comma_line_},
                         "a comma before three digits may mark decimals or thousands; write decimals with a point, "
                         "and do not group digits");
    }

    ColumnLayout wanted_;
    std::vector<std::string_view> cells_;
    bool row_pending_ = false;
    bool any_row_ = false;
    std::size_t point_line_ = 0;
    std::size_t comma_line_ = 0;
    bool comma_is_decimal_ = false;
};

TableReader::TableReader(const std::filesystem::path& path, const std::vector<ColumnLayout>& layouts)
    : TableReader(LineReader(path), layouts) {}

TableReader::TableReader(LineReader lines, const std::vector<ColumnLayout>& layouts)
    : parser_(std::make_unique<Parser>(std::move(lines), layouts)) {}

TableReader::TableReader(TableReader&&) noexcept = default;
TableReader& TableReader::operator=(TableReader&&) noexcept = default;
TableReader::~TableReader() = default;

std::size_t TableReader::layout() const { return parser_->header.layout; }
bool TableReader::has_unit(std::size_t column) const { return parser_->header.columns.at(column).unit.has_value(); }
bool TableReader::next(std::span<double> row) { return parser_->next(row); }
Location TableReader::location() const { return parser_->lines.location(); }

}  // namespace fieldsweep::io

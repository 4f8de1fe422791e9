#include <fmt/core.h>

#include <algorithm>

#include "host/common/format.hpp"
#include "host/io/field/parsers.hpp"
#include "host/io/field/row.hpp"

namespace fieldsweep {
namespace io {
namespace {

constexpr std::string_view coil_row = "`x y z current`, with a group number and a name after the last row of a coil";

struct CoilRow {
    Vec3 point;
    double current;  ///< from this row to the next
};

/// Moves past comments, a namelist and the three lines of the header.
void skip_coils_header(WordRow& row) {
    while (row.next() && !equal_ignoring_case(row.word(0), "periods")) {
    }
    if (row.size() == 0) {
        throw InputError(Location{row.location().file},
                         "there is no line `periods N`, so this is no MAKEGRID file; for a "
                         "table of points use type = \"path\"");
    }
    if (!row.next() || !equal_ignoring_case(row.word(0), "begin"))
        row.refuse("`begin filament` should follow `periods N`");
    if (!row.next() || !equal_ignoring_case(row.word(0), "mirror"))
        row.refuse("`mirror NIL` should follow `begin filament`");
    if (const std::string kind = lower(row.word(1)); kind != "nil" && kind != "nul") {
        row.refuse("mirrored coils are not supported; list every coil and write `mirror NIL`");
    }
}

/// What a number of the file is in metres and in amperes, which a comment above `periods` may state.
std::pair<Unit, Unit> coil_units(LineReader& lines, const Execution& execution) {
    constexpr std::size_t most_lines = 200;
    std::vector<Remark> remarks;
    for (const std::string& line : lines.peek(most_lines)) {
        if (lower(trim(line)).starts_with("periods")) break;
        remarks.push_back(
            {as_utf8(std::string(comment_text(line).value_or(line))), {lines.location().file, remarks.size() + 1}});
    }
    const auto unit_of = [&](const WantedColumn& column) {
        return settle_unit(stated_unit(remarks, column), {}, {}, "", execution);
    };
    return {unit_of({"x y z", Quantity::length}), unit_of({"current i", Quantity::current})};
}

/// The distance from a coil's last point to its first, or 0 if that is only rounding.
double closing_gap(const std::vector<CoilRow>& rows) {
    double length = 0;
    for (std::size_t i = 1; i < rows.size(); ++i) length += norm(rows[i].point - rows[i - 1].point);
    const double gap = norm(rows.back().point - rows.front().point);
    return gap > 1e-5 * length && rows.front().current != 0 ? gap : 0;
}

void add_coil(const std::vector<CoilRow>& rows, int group, double scale, const WordRow& last, CoilSet& set) {
    if (rows.size() == 1) {
        const auto& [point, current] = rows.front();
        if (point.x <= 0) last.refuse("a coil of one row is a circle whose radius is x, so x must be positive");
        set.members.push_back({true, set.circles.size(), group, current, scale});
        set.circles.push_back({{point.x, scale * current}, point.z});
    }
    for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
        if (i == 0 || rows[i].current != rows[i - 1].current) {
            set.members.push_back({false, set.paths.size(), group, rows[i].current, scale});
            set.paths.push_back({{rows[i].point}, scale * rows[i].current});
        }
        set.paths.back().points.push_back(rows[i + 1].point);
    }
}

}  // namespace

CoilSet parse_coils(LineReader lines, std::span<const double> scale, const Execution& execution) {
    lines.stop_on(execution.stop);
    const auto [metre, ampere] = coil_units(lines, execution);
    WordRow row(std::move(lines));
    skip_coils_header(row);
    CoilSet set;
    std::vector<CoilRow> rows;
    int groups = 0;
    std::size_t open_coils = 0;
    std::string first_open;
    while (row.next() && !equal_ignoring_case(row.word(0), "end")) {
        const Vec3 point{metre.to_base(row.number(0, coil_row)), metre.to_base(row.number(1, coil_row)),
                         metre.to_base(row.number(2, coil_row))};
        rows.push_back({point, ampere.to_base(row.number(3, coil_row))});
        if (!std::isfinite(rows.back().current)) row.refuse("the current is too large; check its exponent");
        if (row.size() == 4) continue;
        const int group = row.whole_number(4, coil_row);
        if (!scale.empty() && (group < 1 || group > std::ssize(scale))) {
            row.refuse(
                fmt::format("this coil is in group {}, and scale has factors for groups 1 to {}; give one for each "
                            "group",
                            group, scale.size()));
        }
        groups = std::max(groups, group);
        add_coil(rows, group, scale.empty() ? 1 : scale[group - 1], row, set);
        if (const double gap = closing_gap(rows); gap > 0 && open_coils++ == 0) {
            first_open = row.location().annotate(
                fmt::format("this coil is not closed, so its current ends {} from where it starts; repeat its first "
                            "point in its last row",
                            format_quantity(gap, "m")));
        }
        rows.clear();
    }
    if (!rows.empty())
        row.refuse("the last coil has no row with a group number to end it; the file may have been cut short");
    if (set.paths.empty() && set.circles.empty()) row.refuse("the file has no coils");
    if (std::ssize(scale) > groups) {
        throw InputError(Location{row.location().file},
                         fmt::format("the file has {} groups and scale has {} factors; give one for each group", groups,
                                     scale.size()));
    }
    if (open_coils > 0)
        execution.warn(first_open + (open_coils > 1 ? fmt::format(" ({} coils are open)", open_coils) : ""));
    if (row.size() == 0)
        execution.warn(row.location().annotate("the line `end` is missing, so the file may have been cut short"));
    return set;
}

}  // namespace io

CoilSet read_coils(const std::filesystem::path& path, std::span<const double> scale, const Execution& execution) {
    return io::parse_coils(io::LineReader(path), scale, execution);
}

}  // namespace fieldsweep

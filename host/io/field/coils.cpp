#include <fmt/core.h>

#include <algorithm>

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

void add_coil(const std::vector<CoilRow>& rows, double scale, const WordRow& last, CoilSet& set) {
    if (rows.size() == 1) {
        const auto& [point, current] = rows.front();
        if (point.x <= 0) last.refuse("a coil of one row is a circle whose radius is x, so x must be positive");
        set.circles.push_back({{point.x, scale * current}, point.z});
    }
    for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
        if (i == 0 || rows[i].current != rows[i - 1].current)
            set.paths.push_back({{rows[i].point}, scale * rows[i].current});
        set.paths.back().points.push_back(rows[i + 1].point);
    }
}

}  // namespace

CoilSet parse_coils(LineReader lines, std::span<const double> scale, const Execution& execution) {
    WordRow row(std::move(lines));
    skip_coils_header(row);
    CoilSet set;
    std::vector<CoilRow> rows;
    int groups = 0;
    while (row.next() && !equal_ignoring_case(row.word(0), "end")) {
        rows.push_back(
            {{row.number(0, coil_row), row.number(1, coil_row), row.number(2, coil_row)}, row.number(3, coil_row)});
        if (row.size() == 4) continue;
        const int group = row.whole_number(4, coil_row);
        if (!scale.empty() && (group < 1 || group > std::ssize(scale))) {
            row.refuse(
                fmt::format("this coil is in group {}, and scale has factors for groups 1 to {}; give one for each "
                            "group",
                            group, scale.size()));
        }
        groups = std::max(groups, group);
        add_coil(rows, scale.empty() ? 1 : scale[group - 1], row, set);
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
    if (row.size() == 0)
        execution.warn(row.location().annotate("the line `end` is missing, so the file may have been cut short"));
    return set;
}

}  // namespace io

CoilSet read_coils(const std::filesystem::path& path, std::span<const double> scale, const Execution& execution) {
    return io::parse_coils(io::LineReader(path), scale, execution);
}

}  // namespace fieldsweep

#include <fmt/core.h>

#include "host/commands/command.hpp"
#include "host/commands/field_study.hpp"
#include "host/field/point_cursor.hpp"
#include "host/field/sources/plausibility.hpp"
#include "host/io/field/outlines.hpp"
#include "host/io/field/table.hpp"

namespace fieldsweep::commands {
namespace {

std::vector<Vec3> read_starts(const io::Section& root, std::span<const FieldSource> sources,
                              const Execution& execution) {
    constexpr std::size_t most_lines = 1'000'000;
    const io::PointTable table = io::read_field_points(root, {.dates = io::PointOptions::Dates::ignored}, execution);
    if (!table.rows->kept.empty()) root.table("points")["keep"].refuse("lines keep no columns; remove it");
    if (table.points.coordinates == Coordinates::geodetic) field::require_earth(sources);
    field::PointCursor cursor(table.points);
    std::vector<Vec3> starts;
    while (cursor.total() <= most_lines && starts.size() <= most_lines && cursor.advance(most_lines)) {
        starts.insert(starts.end(), cursor.positions().begin(), cursor.positions().end());
    }
    if (std::max(cursor.total(), starts.size()) <= most_lines) return starts;
    root.table("points").refuse(
        fmt::format("it has more than the limit of {} starts of lines; give fewer", most_lines));
}

void run_lines(Session& session) {
    const io::Section root = session.load_case().root();
    const std::vector<FieldSource> sources = io::read_undated_sources(root, session.execution());
    const std::vector<Vec3> starts = read_starts(root, sources, session.execution());
    const LineSampling sampling = io::read_line_sampling(root);
    const FieldSolver solver = io::read_field_solver(root);
    io::TableLayout layout{.title = "Field lines",
                           .columns = {{"line", "Line"},
                                       {"s_m", "s", "m"},
                                       {"x_m", "x", "m"},
                                       {"y_m", "y", "m"},
                                       {"z_m", "z", "m"},
                                       {"bx_t", "Bx", "T"},
                                       {"by_t", "By", "T"},
                                       {"bz_t", "Bz", "T"}}};
    layout.picture.lines.emplace();
    if (session.may_draw()) layout.picture.lines->bodies = [sources] { return io::drawn_bodies(sources); };
    if (const auto* section = std::get_if<PoincareSection>(&sampling)) {
        layout.title = fmt::format("Poincaré section at φ = {:g}°", section->phi);
        layout.picture.lines->section_phi = section->phi;
    }
    io::TableWriter& table = session.open_table(std::move(layout));

    const FieldLines result = trace_lines(sources, starts, sampling, session.execution(), solver);
    for (std::size_t line = 0; line < result.lines.size(); ++line) {
        std::vector<double> rows;
        for (const auto& [index, s, p, b] : result.lines[line])
            rows.insert(rows.end(), {line + 1.0, s, p.x, p.y, p.z, b.x, b.y, b.z});
        if (!rows.empty()) table.write(rows);
    }
    report_field_study(session, result.summary, sources.size(), "along " + how_many(starts.size(), "line"));
    session.report().set("lines", starts.size());
    session.report().set("ended_early", result.ended_early);
}

}  // namespace

Command lines_command() {
    return {.name = "lines",
            .summary = "Magnetic field lines and Poincaré sections",
            .notes =
                "The sources are those of `field`, and a line starts at each of [points]. -o also writes .vtk, for "
                "ParaView.",
            .example = "fieldsweep lines examples/stellarator-section.toml -o section.png",
            .formats = {io::vtk_lines_format()},
            .run = run_lines};
}

}  // namespace fieldsweep::commands

#include "host/io/cases/field.hpp"

#include <functional>

#include "host/commands/command.hpp"
#include "host/commands/field_study.hpp"
#include "host/commands/listed_field.hpp"
#include "host/field/dated_field.hpp"
#include "host/field/map.hpp"
#include "host/field/quantities.hpp"
#include "host/io/field/outlines.hpp"
#include "host/io/field/table.hpp"

namespace fieldsweep::commands {
namespace {

constexpr const char* map_title = "Magnetic flux density";

void report_map(Session& session, const FieldSummary& summary, std::size_t sources, const FieldSolver& solver) {
    report_field_study(session, summary, sources, "at " + how_many(summary.points, "point"));
    session.report().set("singular_points", summary.singular_points);
    if (solver.precision == FieldPrecision::single && !runtime::current_cluster()) {
        session.report().set("points_in_single", summary.points_in_single);
    }
}

void run_field(Session& session) {
    const io::Section root = session.load_case().root();
    const bool draws = session.may_draw();
    const io::FieldCase study = io::read_field_case(root, draws, session.execution());
    const std::vector<FieldSource>& sources = study.sources;
    const FieldSolver solver = io::read_field_solver(root);
    const FieldQuantities quantities = io::read_quantities(root);
    const bool is_dated = !study.dated.empty();
    io::TableLayout layout = io::field_layout(study.points, map_title, is_dated, quantities);
    if (draws) layout.picture.field->bodies = [sources] { return io::drawn_bodies(sources); };
    io::FieldRows rows(session.open_table(std::move(layout)), study.points, is_dated);
    field::DatedField dated(study.dated, study.points.rows->epochs, session.execution());
    const FieldSummary summary =
        field::map(sources, field::PointCursor(study.points.points), std::ref(rows), session.execution(),
                   {solver, quantities, runtime::current_cluster(), {}, is_dated ? &dated : nullptr});

    report_map(session, summary, sources.size(), solver);
}

}  // namespace

io::TableLayout listed_field_layout(const PreparedSources& sources, const FieldQuantities& quantities) {
    static_cast<void>(field::BatchQuantities(quantities, Coordinates::cartesian));  // for its refusal
    io::TableLayout layout = io::field_layout({}, map_title, false, quantities);
    layout.picture.field->bodies = [sources] { return io::drawn_bodies(sources.sources()); };
    return layout;
}

std::string map_listed_points(const PreparedSources& sources, std::span<const Vec3> points, const FieldArrays& arrays,
                              const Execution& execution, const FieldSolver& solver) {
    const CommandRequest request{.command = "field"};
    Session session(request, {}, execution);
    report_map(session, sources.evaluate(points, arrays, session.execution(), solver), sources.sources().size(),
               solver);
    session.report().set("rows", points.size());
    return session.finish().report;
}

Command field_command() {
    return {
        .name = "field",
        .summary = "Magnetic field of coils, magnets and harmonic models",
        .notes =
            "Sources: loop, path, coil, coils, cuboid, cylinder, cylinder_segment, sphere, mesh, dipole and harmonics. "
            "Magnets are rigid and there is no iron. [output] quantities adds h, magnitude, gradient, a, potential or "
            "angles. -o also writes .vtk, for ParaView.",
        .example = "fieldsweep field examples/halbach-ring.toml -o ring.png",
        .formats = {io::vtk_format()},
        .run = run_field};
}

}  // namespace fieldsweep::commands

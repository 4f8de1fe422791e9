#include "host/io/cases/field.hpp"

#include <functional>

#include "host/commands/command.hpp"
#include "host/commands/field_study.hpp"
#include "host/field/dated_field.hpp"
#include "host/field/map.hpp"
#include "host/io/field/outlines.hpp"
#include "host/io/field/table.hpp"

namespace fieldsweep::commands {
namespace {

void run_field(Session& session) {
    const io::Section root = session.load_case().root();
    const bool draws = draws_picture(session);
    const io::FieldCase study = io::read_field_case(root, draws, session.execution());
    const std::vector<FieldSource>& sources = study.sources;
    const FieldSolver solver = io::read_field_solver(root);
    const FieldQuantities quantities = io::read_quantities(root);
    const bool is_dated = !study.dated.empty();
    io::TableLayout layout = io::field_layout(study.points, "Magnetic flux density", is_dated, quantities);
    if (draws) layout.picture.field->bodies = [sources] { return io::drawn_bodies(sources); };
    io::FieldRows rows(session.open_table(std::move(layout)), study.points, is_dated);
    field::DatedField dated(study.dated, study.points.rows->epochs, session.execution());
    const field::MapSummary summary =
        field::map(sources, field::PointCursor(study.points.points), std::ref(rows), session.execution(),
                   {solver, quantities, runtime::current_cluster(), {}, is_dated ? &dated : nullptr});

    report_field_study(session, summary, sources.size(), "at " + how_many(summary.points, "point"));
    session.report().set("singular_points", summary.singular_points);
    if (solver.precision == FieldPrecision::single && !runtime::current_cluster()) {
        session.report().set("points_in_single", summary.points_in_single);
    }
}

}  // namespace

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

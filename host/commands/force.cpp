#include "host/commands/command.hpp"
#include "host/commands/field_study.hpp"

namespace fieldsweep::commands {
namespace {

void run_force(Session& session) {
    const io::Section root = session.load_case().root();
    const std::vector<FieldSource> sources = io::read_undated_sources(root, session.execution());
    const MovingBody body = io::read_body(root);
    const FieldSolver solver = io::read_field_solver(root);
    io::TableLayout layout = pose_layout("Force and torque on " + body.name, io::read_pose_sweeps(root));
    layout.columns.insert(layout.columns.end(), {{"fx_n", "Fx", "N"},
                                                 {"fy_n", "Fy", "N"},
                                                 {"fz_n", "Fz", "N"},
                                                 {"tx_nm", "Tx", "N·m"},
                                                 {"ty_nm", "Ty", "N·m"},
                                                 {"tz_nm", "Tz", "N·m"}});
    io::TableWriter& table = session.open_table(std::move(layout));

    const ForceResult result = force(sources, body, session.execution(), solver);
    for (std::size_t pose = 0; pose < body.poses.size(); ++pose) {
        const auto& [f, t] = result.wrenches[pose];
        std::vector<double> row = pose_cells(body.poses[pose]);
        row.insert(row.end(), {f.x, f.y, f.z, t.x, t.y, t.z});
        table.write(row);
    }
    report_field_study(session, result.summary, sources.size(), "at " + how_many(body.poses.size(), "pose"));
    session.report().set("estimated_error", result.estimated_error);
}

}  // namespace

Command force_command() {
    return {.name = "force",
            .summary = "Force and torque on a body of magnets and coils",
            .notes =
                "The sources are those of `field`, and [body] names the ones that move. They may touch the others. "
                "Magnets are rigid and there is no iron.",
            .example = "fieldsweep force examples/magnet-coupling.toml -o torque.png",
            .run = run_force};
}

}  // namespace fieldsweep::commands

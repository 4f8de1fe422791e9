#include <fmt/core.h>

#include "host/commands/command.hpp"
#include "host/commands/field_study.hpp"
#include "host/field/integrals/circuits.hpp"

namespace fieldsweep::commands {
namespace {

/// Over a sweep of poses the picture shows the fluxes and the inductances to the first circuits. Otherwise it is the
/// matrix.
io::TableLayout inductance_layout(io::TableLayout layout, std::size_t circuits) {
    constexpr std::size_t most_swept = 3;
    const bool is_swept = layout.swept_rows() > 1;
    layout.axes.push_back({"circuit", circuits});
    layout.columns.insert(layout.columns.end(), {{"circuit", "Circuit"}, {"flux_wb", "Flux linkage", "Wb"}});
    if (is_swept || circuits == 1) layout.picture.values.emplace_back("flux_wb");
    for (std::size_t i = 1; i <= circuits; ++i) {
        layout.columns.push_back({fmt::format("l{}_h", i), fmt::format("Inductance to circuit {}", i), "H"});
        if (!is_swept || i <= most_swept) layout.picture.values.push_back(layout.columns.back().name);
    }
    for (std::size_t i = 0; i + 1 < layout.axes.size(); ++i) {
        if (layout.axes[i].count > 1 && circuits > 1) layout.picture.against = layout.axes[i].column;
    }
    if (!is_swept) layout.picture.matrix = "Inductance";
    return layout;
}

void run_inductance(Session& session) {
    const io::Section root = session.load_case().root();
    const std::vector<FieldSource> sources = io::read_undated_sources(root, session.execution());
    const std::optional<MovingBody> body = root.has("body") ? std::optional(io::read_body(root)) : std::nullopt;
    const FieldSolver solver = io::read_field_solver(root);
    const std::string title = "Inductance and flux linkage";
    const std::size_t circuits = field::circuits_of(sources).size();
    io::TableWriter& table = session.open_table(
        inductance_layout(body ? pose_layout(title, io::read_pose_sweeps(root)) : io::TableLayout{title}, circuits));

    const InductanceResult result = inductance(sources, body, session.execution(), solver);
    for (std::size_t pose = 0; pose < result.poses.size(); ++pose) {
        const Linkages& linkages = result.poses[pose];
        for (std::size_t i = 0; i < circuits; ++i) {
            std::vector<double> row = body ? pose_cells(body->poses[pose]) : std::vector<double>();
            row.insert(row.end(), {i + 1.0, linkages.flux[i]});
            const std::span<const double> own = std::span(linkages.inductance).subspan(i * circuits, circuits);
            row.insert(row.end(), own.begin(), own.end());
            table.write(row);
        }
    }
    report_field_study(session, result.summary, sources.size(), "in " + how_many(circuits, "circuit"));
    session.report().set("circuits", circuits);
    session.report().set("estimated_error", result.estimated_error);
}

}  // namespace

Command inductance_command() {
    return {.name = "inductance",
            .summary = "Inductance matrix and flux linkage of loops, paths and coils",
            .notes =
                "The sources are those of `field`, and those of one name are in series. The self inductance of a "
                "filament needs its wire_radius. Currents are uniform, as at low frequency, and there is no iron.",
            .example = "fieldsweep inductance examples/charging-coils.toml -o coupling.png",
            .run = run_inductance};
}

}  // namespace fieldsweep::commands

#include "host/io/cases/rcs.hpp"

#include <fmt/core.h>

#include "fieldsweep/converge.hpp"
#include "host/commands/rcs_case.hpp"
#include "host/common/format.hpp"
#include "host/geometry/meridian.hpp"
#include "host/geometry/shapes/shapes.hpp"
#include "host/io/currents_file.hpp"
#include "host/io/quantity.hpp"
#include "host/io/rcs_table.hpp"
#include "host/runtime/cluster.hpp"

namespace fieldsweep::commands {
namespace {

void print_plan(Session& session, const RcsProblem& problem) {
    const RcsPlan plan = plan_rcs(problem, session.execution());
    session.print(fmt::format(
        "unknowns  {}\nrows      {}\nmethod    {}\nmemory    {}{}\ndevice    {} ({})\ntime      about {:.2g} s\n",
        plan.unknowns, plan.rows, plan.method, format_quantity(plan.memory_bytes, "B"),
        plan.fits ? "" : ", which is more than is free here", plan.device, plan.device_reason, plan.seconds));
    io::Report& report = session.report();
    report.set("unknowns", plan.unknowns);
    report.set("device", plan.device);
    report.set("device_reason", plan.device_reason);
    report.set("frequencies_solved", 0);
    report.set("method", plan.method);
    report.set("factor_bytes", plan.factor_bytes);
    report.set("estimated_memory_bytes", plan.memory_bytes);
    report.set("estimated_seconds", plan.seconds);
}

/// Beside the first output that is a plain file.
std::filesystem::path journal_for(const Session& session) {
    for (const std::filesystem::path& output : session.outputs()) {
        std::error_code ignored;
        if (output != "-" && !std::filesystem::is_other(output, ignored)) return output.string() + ".journal";
    }
    return {};
}

/// Built-in shapes are meshed for the picture alone, and files are shown as they were read.
io::DrawnTarget drawn_target(const RcsProblem& problem) {
    io::DrawnTarget target;
    for (const Surface& surface : problem.surfaces) {
        const auto mesh_of = [](const auto& shape) {
            if constexpr (std::is_same_v<decltype(shape), const Mesh&>) {
                return shape;
            } else {
                return geometry::mesh_shape(shape, geometry::size_of(shape).length / 30);
            }
        };
        const Mesh own = std::visit(mesh_of, surface.shape);
        const auto first = static_cast<std::uint32_t>(target.mesh.vertices.size());
        const geometry::RigidMotion motion(surface.placement);
        for (const Vec3& vertex : own.vertices) target.mesh.vertices.push_back(motion.to_world(vertex));
        for (const auto& [a, b, c] : own.triangles) target.mesh.triangles.push_back({first + a, first + b, first + c});
    }
    for (const Wire& wire : problem.wires) {
        for (std::size_t i = 1; i < wire.points.size(); ++i)
            target.wires.push_back({wire.points[i - 1], wire.points[i]});
    }
    const auto& [thetas, phis] = problem.radar;
    const std::size_t count = thetas.size() * phis.size();
    for (std::size_t i = 0; i < count; i += count / 4000 + 1) {
        target.radar.push_back(
            geometry::cartesian_position(Coordinates::spherical, {1, thetas[i / phis.size()], phis[i % phis.size()]}));
    }
    return target;
}

io::TableLayout with_target(io::TableLayout layout, const Session& session, const RcsProblem& problem) {
    if (const std::string name = session.input().stem().string(); !name.empty()) layout.title += " of " + name;
    if (session.may_draw()) layout.picture.target = [problem] { return drawn_target(problem); };
    return layout;
}

void write_converged(Session& session, const RcsProblem& problem) {
    if (session.flag("--currents") || session.embedding().on_currents)
        throw InputError("--converge has several meshes and --currents needs one; run them apart");
    if (runtime::current_cluster()) session.execution().warn("--converge runs on one rank, and the others stand idle");
    io::RcsTable rows(problem, true);
    io::TableWriter& table = session.open_table(with_target(rows.layout(), session, problem));
    const ConvergedRcs result = converge_rcs(problem, session.execution());
    rows.expect(result.summary.cross_sections);
    if (const auto& receive = session.embedding().on_amplitudes) receive(result.rows);
    table.write(rows.cells(result.rows, result.error_db));
    session.execution().note(fmt::format("extrapolated from {} meshes of {} to {} unknowns", result.unknowns.size(),
                                         result.unknowns.front(), result.unknowns.back()));
    report_rcs(session, result.summary);
}

void run_rcs(Session& session) {
    const io::CaseFile& file = load_rcs_case(session);
    const RcsProblem problem = io::read_rcs(file, session.execution());
    file.root().ignore({"image"});
    file.refuse_unknown_keys();
    if (session.flag("--dry-run")) return print_plan(session, problem);
    if (session.flag("--converge")) return write_converged(session, problem);

    io::RcsTable rows(problem, false);
    io::TableWriter& table = session.open_table(with_target(rows.layout(), session, problem));
    RcsOutput output{.on_rows = [&](std::span<const Scattering> batch) { table.write(rows.cells(batch)); },
                     .on_cross_sections = [&](std::span<const CrossSections> sections) { rows.expect(sections); }};
    if (const auto& receive = session.embedding().on_amplitudes) {
        output.on_rows = [&receive, write = output.on_rows](std::span<const Scattering> batch) {
            receive(batch);
            write(batch);
        };
    }
    std::optional<io::CurrentsFile> currents;
    if (const auto path = session.option("--currents")) {
        currents.emplace(*path, static_cast<double>(problem.frequencies.size() * problem.radar.theta.size() *
                                                    problem.radar.phi.size()));
        output.on_currents = [&](const InducedCurrents& induced) { currents->add(induced); };
    } else if (session.embedding().on_currents) {
        output.on_currents = session.embedding().on_currents;
    } else if (problem.frequencies.size() > 1) {
        output.journal = journal_for(session);
    }
    report_rcs(session, sweep_rcs(problem, output, session.execution()));
    table.finish();
    if (currents) currents->commit();
    if (std::error_code ignored; !output.journal.empty()) std::filesystem::remove(output.journal, ignored);
}

}  // namespace

Command rcs_command() {
    return {
        .name = "rcs",
        .summary = "Radar cross section of surfaces and wires",
        .notes =
            "With -o, a sweep that is interrupted goes on from its last whole frequency when the command is repeated.",
        .example =
            "fieldsweep rcs examples/almond.toml -o almond.svg\n"
            "fieldsweep rcs YOUR_MESH.stl --units mm --freq 1GHz:3GHz:50MHz --phi 0:180:1 --interpolate -o rcs.csv",
        .input_help = "A case file in TOML, a mesh, or a NEC deck (.nec)",
        .options = with_rcs_options(
            {{"--currents", "FILE.vtu", "Also write the induced currents, for ParaView"},
             {"--converge", "", "Extrapolate from ever finer meshes, and add an error for each cross section"},
             {"--dry-run", "", "Give the unknowns, memory, device and time without solving"}}),
        .run = run_rcs};
}

}  // namespace fieldsweep::commands

#include "host/io/cases/rcs.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "fieldsweep/mesh_io.hpp"
#include "host/common/element_size.hpp"
#include "host/common/media.hpp"
#include "host/io/cad/cad_model.hpp"
#include "host/io/cases/listed_mesh.hpp"
#include "host/io/cases/wires.hpp"
#include "kernels/physics/constants.hpp"

namespace fieldsweep::io {
namespace {

decltype(Surface::shape) read_shape(const Section& section, const std::string& name) {
    const auto length = [&](const char* key) { return section[key].number(Quantity::length, Sign::positive); };
    if (name == "disk") return shape::Disk{length("radius")};
    if (name == "sphere") return shape::Sphere{length("radius")};
    if (name == "box") return shape::Box{section["size"].vec3(Quantity::length, Sign::positive)};
    if (name == "cylinder") return shape::Cylinder{length("radius"), length("height")};
    if (name == "almond") return shape::Almond{length("length")};
    const std::vector<double> size = section["size"].numbers(Quantity::length, 2, Sign::positive);
    return shape::Plate{size[0], size[1]};
}

/// The keys that say what is done to a surface before it is solved.
void read_treatment(const Section& section, Surface& surface) {
    surface.refine = section.boolean_or("refine", false);
    surface.smooth = section.boolean_or("smooth", false);
    surface.join = section.boolean_or("join", true);
    if (const auto crease = section.find("crease")) {
        surface.crease = crease->number(Quantity::angle, Sign::not_negative);
        if (!surface.smooth) crease->refuse("it says which folds stay sharp; add smooth = true, or remove this key");
        if (surface.crease >= 180) crease->refuse("no fold is that sharp; give an angle under 180");
    }
    if (const auto gap = section.find("gap")) {
        surface.gap = gap->number(Quantity::length, Sign::not_negative);
        if (!surface.join) gap->refuse("with join = false no crack is closed; remove one of the two keys");
    }
    if (const auto detail = section.find("detail")) {
        surface.detail = detail->number(Quantity::length, Sign::not_negative);
        if (!surface.refine || section.has("shape"))
            detail->refuse("details are dropped from a mesh as it is refined; add refine = true, or remove this key");
    }
}

std::vector<std::string> read_groups(const Value& value) {
    std::vector<std::string> names;
    for (const Value& item : value.items_or_self())
        names.push_back(item.is_text() ? item.text() : std::to_string(item.integer()));
    if (names.empty()) value.refuse("it names no group; name some, or remove this key to take the whole mesh");
    return names;
}

/// All but the triangles of a mesh.
Surface read_surface_keys(const Section& section, const MaterialBook& materials) {
    const std::optional<Value> mesh = section.find("mesh");
    const std::optional<Value> shape = section.find("shape");
    const std::optional<Value> edge = section.find("edge");
    if (mesh.has_value() + shape.has_value() + lists_mesh(section) != 1)
        section.refuse("it needs either a mesh or a shape, or else vertices and triangles; give one of them");
    Surface surface{.placement = section.placement(), .location = section.location()};
    if (edge) surface.edge = edge->number(Quantity::length, Sign::positive);
    read_treatment(section, surface);
    surface.material = materials.of_surface(section);
    if (const auto group = section.find("group")) {
        if (!mesh)
            group->refuse(shape ? "a built-in shape has no groups; remove this key"
                                : "listed triangles have no groups; remove this key");
        surface.selected_groups = read_groups(*group);
    }
    if (shape) {
        if (surface.smooth)
            section["smooth"].refuse("a built-in shape is meshed as the curved body that it is; remove this key");
        const std::vector<std::string> names{"plate", "disk", "sphere", "box", "cylinder", "almond"};
        const std::string& name = names[shape->word(names)];
        surface.shape = read_shape(section, name);
        surface.name = "the " + name;
    } else if (edge && !surface.refine && !(mesh && is_cad_name(mesh->path().string()))) {
        edge->refuse("a mesh keeps its own edges; add refine = true, or remove this key");
    } else if (!mesh) {
        surface.shape = read_listed_mesh(section);
        surface.name = "the mesh";
    }
    return surface;
}

/// The edge length at which a CAD model is meshed for this surface.
double wanted_edge(const Surface& surface, const RcsProblem& problem) {
    const double highest = *std::max_element(problem.frequencies.begin(), problem.frequencies.end());
    const auto* body = std::get_if<made_of::Body>(&surface.material);
    const double density = body != nullptr ? constitutive(body->material, highest).mesh_density() : 1;
    return surface.edge.value_or(physics::speed_of_light / highest / edges_per_wavelength(problem.solver.accuracy) /
                                 density);
}

/// Surfaces that take groups from one file get the same triangles: those of a CAD model are made for the finest of
/// them.
void read_surfaces(const Section& root, const MaterialBook& materials, RcsProblem& problem,
                   const Execution& execution) {
    using Source =
        std::tuple<std::filesystem::path, std::optional<double>, std::size_t>;  // file, unit, and any sole user
    std::map<Source, std::vector<std::size_t>> users;
    for (const Section& section : root.tables("surface")) {
        const std::size_t index = problem.surfaces.size();
        problem.surfaces.push_back(read_surface_keys(section, materials));
        if (!section.has("mesh")) continue;
        const std::optional<Value> units = section.find("units");
        const bool is_plain =
            !section.has("group") && std::holds_alternative<made_of::Metal>(problem.surfaces.back().material);
        users[{section["mesh"].path(), units ? std::optional(units->unit(Quantity::length)) : std::nullopt,
               is_plain ? index + 1 : 0}]
            .push_back(index);
    }
    for (const auto& [source, indices] : users) {
        double edge = std::numeric_limits<double>::infinity();
        for (const std::size_t index : indices) edge = std::min(edge, wanted_edge(problem.surfaces[index], problem));
        Surface file = read_surface(std::get<0>(source), std::get<1>(source), edge, execution);
        for (const std::size_t index : indices) {
            Surface own = index == indices.back() ? std::exchange(file, {}) : file;
            Surface& surface = problem.surfaces[index];
            surface.shape = std::move(own.shape);
            surface.name = std::move(own.name);
            surface.groups = std::move(own.groups);
            surface.side_middles = std::move(own.side_middles);
        }
    }
}

Ground read_ground(const Section& section, const MaterialBook& materials) {
    if (const auto material = section.find("material"); material && materials.find(*material))
        material->refuse("a lossy ground is not supported; write \"pec\" for a perfect one, or remove [ground]");
    return Ground::perfect;
}

Directions read_directions(const Section& section, const std::optional<Directions>& defaults) {
    const Directions otherwise = defaults.value_or(Directions{{90}, {0}});
    return {section.sweep_or("theta", Quantity::angle, otherwise.theta),
            section.sweep_or("phi", Quantity::angle, otherwise.phi)};
}

RcsSolver read_solver(const Section& section) {
    const RcsSolver usual;
    return {
        section.choice_or<Formulation>(
            "formulation", {{"auto", Formulation::automatic}, {"efie", Formulation::efie}, {"cfie", Formulation::cfie}},
            usual.formulation),
        section.choice_or<Accuracy>(
            "accuracy", {{"draft", Accuracy::draft}, {"normal", Accuracy::normal}, {"high", Accuracy::high}},
            usual.accuracy),
        section.choice_or<Precision>(
            "precision", {{"auto", Precision::automatic}, {"double", Precision::always_double}}, usual.precision),
        section.choice_or<JunctionFunction>(
            "junction", {{"uniform", JunctionFunction::uniform_charge}, {"costa", JunctionFunction::costa}},
            usual.junction),
        section.boolean_or("compress", usual.compress),
        section.boolean_or("interpolate", usual.interpolate),
        section.choice_or<Distribution>("distribute",
                                        {{"auto", Distribution::automatic},
                                         {"frequencies", Distribution::frequencies},
                                         {"matrix", Distribution::matrix}},
                                        usual.distribute),
        section.choice_or<SolverMethod>("method",
                                        {{"auto", SolverMethod::automatic},
                                         {"dense", SolverMethod::dense},
                                         {"compressed", SolverMethod::compressed}},
                                        usual.method)};
}

}  // namespace

RcsProblem read_rcs(const CaseFile& file, const Execution& execution) {
    const Section root = file.root();
    RcsProblem problem{.solver = read_solver(root.table_or_empty("solver")), .location = {root.location().file}};
    const MaterialBook materials(root, execution);
    if (root.has("ground")) problem.ground = read_ground(root.table("ground"), materials);
    problem.cross_sections = root.table_or_empty("output").boolean_or("cross_sections", false);
    const NecDeck defaults = read_wires(root, materials, problem, execution);
    if (root.tables("surface").empty() && root.tables("wire").empty())
        root.refuse("there is no target; add a [[surface]] or a [[wire]]");

    const Section sweep = root.table_or_empty("sweep");
    const bool own_directions = sweep.has("theta") || sweep.has("phi");
    problem.frequencies = defaults.frequencies.empty() || sweep.has("frequency")
                              ? sweep["frequency"].sweep(Quantity::frequency, Sign::positive)
                              : defaults.frequencies;
    problem.radar = read_directions(sweep, defaults.radar);
    // A deck's RP card belongs to the deck's own wave.
    const std::optional<Directions> pattern = own_directions ? std::nullopt : defaults.observe;
    if (const Section observe = root.table_or_empty("observe"); root.has("observe") || pattern) {
        problem.observe = read_directions(observe, pattern);
    }

    read_surfaces(root, materials, problem, execution);
    return problem;
}

ImageSettings read_image_settings(const CaseFile& file) {
    const Section section = file.root().table_or_empty("image");
    const ImageSettings usual;
    return {section.choice_or<Window>("window",
                                      {{"none", Window::none},
                                       {"hamming", Window::hamming},
                                       {"hann", Window::hann},
                                       {"blackman", Window::blackman}},
                                      usual.window),
            section.integer_or("oversample", usual.oversample, 1)};
}

}  // namespace fieldsweep::io

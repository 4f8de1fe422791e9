#include <fmt/core.h>

#include "fieldsweep/mesh_io.hpp"
#include "host/common/format.hpp"
#include "host/io/meshes/formats.hpp"
#include "host/io/quantity.hpp"
#include "host/io/strings.hpp"
#include "host/io/text.hpp"

namespace fieldsweep {
namespace io {
namespace {

using MeshParser = MeshFile (*)(Cursor&);

MeshFile parse_inp(Cursor& cursor) {
    const std::string_view text = trim(cursor.rest());
    return !text.empty() && is_digit(text[0]) ? parse_austin(cursor) : parse_abaqus(cursor);
}

const std::vector<std::pair<std::string, MeshParser>>& mesh_parsers() {
    static const std::vector<std::pair<std::string, MeshParser>> parsers{
        {".stl", parse_ascii_stl}, {".obj", parse_obj},     {".ply", parse_ply},
        {".msh", parse_gmsh},      {".unv", parse_unv},     {".inp", parse_inp},
        {".nas", parse_nastran},   {".bdf", parse_nastran}, {".nastran", parse_nastran}};
    return parsers;
}

MeshParser parser_for(const std::string& name) {
    for (const auto& [extension, parser] : mesh_parsers()) {
        if (extension == extension_of(name)) return parser;
    }
    throw InputError(Location{name},
                     fmt::format("the extension names no mesh format; use {}", list_words(mesh_extensions())));
}

/// Refuses a file whose first bytes show that it is something else than its name says.
void refuse_mislabelled(std::string_view bytes, const std::string& name) {
    struct Signature {
        std::string_view start;
        std::string_view extension;
        std::string_view advice;
    };
    static constexpr std::array signatures{
        Signature{"solid", ".stl", "an STL file; rename it to .stl"},
        Signature{"ply", ".ply", "a PLY file; rename it to .ply"},
        Signature{"$MeshFormat", ".msh", "a Gmsh file; rename it to .msh"},
        Signature{"*Heading", ".inp", "an Abaqus file; rename it to .inp"},
        Signature{"ISO-10303", "", "a STEP model; mesh it first, or export it as STL"},
        Signature{"PK\3\4", "", "a zip archive; unpack it first"},
        Signature{"\x1f\x8b", "", "compressed with gzip; unpack it first"},
        Signature{"version https://git-lfs", "", "a Git LFS pointer; fetch the file with git lfs pull"},
        Signature{"<", "", "HTML or XML; download or export the mesh again"}};
    for (const Signature& signature : signatures) {
        if (signature.extension == extension_of(name)) continue;
        if (!equal_ignoring_case(trim(bytes).substr(0, signature.start.size()), signature.start)) continue;
        throw InputError(Location{name}, fmt::format("despite its name, this is {}", signature.advice));
    }
}

MeshFile parse_by_extension(std::string bytes, const std::string& name) {
    MeshParser parser = parser_for(name);
    if (trim(bytes).empty()) throw InputError(Location{name}, "the file is empty; export the mesh again");

    std::string_view body = bytes;
    if (parser == parse_ascii_stl && is_binary_stl(bytes)) {
        parser = parse_binary_stl;
    } else if (take_encoding(body) != Encoding::bytes) {
        bytes = decode_text(std::move(bytes));
        body = bytes;
    }
    try {
        Cursor cursor(body, name);
        MeshFile file = parser(cursor);
        if (!file.mesh.triangles.empty()) return file;
        throw InputError(!file.warnings.empty() ? file.warnings.front()
                                                : name +
                                                      ": the file holds no triangles or other surface elements; "
                                                      "mesh the surface and export it (a volume mesh needs its skin)");
    } catch (const InputError&) {
        refuse_mislabelled(body, name);
        throw;
    }
}

}  // namespace

std::vector<std::string> mesh_extensions() {
    std::vector<std::string> extensions;
    for (const auto& entry : mesh_parsers()) extensions.push_back(entry.first);
    return extensions;
}

std::string unfollowed_include(const Cursor& cursor) {
    return cursor.annotate(cursor.mark(), "included files are not read; if this one holds mesh, export a single file");
}

Mesh parse_mesh(std::string bytes, const std::string& name, std::optional<double> metres_per_unit,
                const Execution& execution) {
    if (metres_per_unit && !(*metres_per_unit > 0 && *metres_per_unit <= limits::coordinate)) {
        throw InputError(Location{name}, fmt::format("the unit is {} m; give a positive length", *metres_per_unit));
    }
    MeshFile file = parse_by_extension(std::move(bytes), name);
    if (file.mesh.triangles.size() > limits::mesh_triangles) {
        throw InputError(Location{name},
                         fmt::format("the mesh is over the limit of {} triangles; coarsen it", limits::mesh_triangles));
    }
    for (const std::string& warning : file.warnings) execution.warn(warning);
    if (file.has_curved_elements) execution.note(name + ": curved elements are taken by their corners");

    const double scale = metres_per_unit.value_or(file.metres_per_unit.value_or(1));
    if (!metres_per_unit && scale != 1) {
        execution.warn(
            fmt::format("{}: its unit is taken as {}, as the file declares; if that is wrong, give the units", name,
                        format_quantity(scale, "m")));
    }
    if (scale != 1) {
        for (Vec3& vertex : file.mesh.vertices) vertex = scale * vertex;
    }
    return std::move(file.mesh);
}

}  // namespace io

Mesh read_mesh(const std::filesystem::path& path, std::optional<double> metres_per_unit, const Execution& execution) {
    io::parser_for(path.string());  // before a large file is loaded in vain
    return io::parse_mesh(io::load_bytes(path, limits::mesh_file_bytes), path.string(), metres_per_unit, execution);
}

}  // namespace fieldsweep

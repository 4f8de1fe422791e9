#include "host/io/meshes/write_mesh.hpp"

#include <fmt/core.h>

#include <bit>
#include <map>

#include "host/geometry/mesh/measures.hpp"
#include "host/io/output_file.hpp"
#include "host/io/text.hpp"

namespace fieldsweep::io {
namespace {

void write_stl(OutputFile& file, const Mesh& mesh) {
    std::string bytes = fmt::format("{:<80}", "fieldsweep mesh, in metres");
    const auto add_word = [&](std::uint32_t word) {
        for (int shift = 0; shift < 32; shift += 8) bytes.push_back(static_cast<char>(word >> shift & 0xff));
    };
    add_word(mesh.triangles.size());
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
        const auto [a, b, c] = geometry::corners(mesh, i);
        for (const Vec3& v : {geometry::unit(cross(b - a, c - a)), a, b, c}) {
            for (const double x : {v.x, v.y, v.z}) add_word(std::bit_cast<std::uint32_t>(static_cast<float>(x)));
        }
        bytes.append(2, '\0');
        file.write(std::exchange(bytes, {}));
    }
}

void write_gmsh(OutputFile& file, const geometry::TaggedMesh& mesh,
                const std::function<std::string(const geometry::Tag&)>& name_of) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::size_t> numbers;
    std::string names;
    for (const geometry::Tag& tag : mesh.tags) {
        if (!numbers.try_emplace({tag.surface, tag.group}, numbers.size() + 1).second) continue;
        std::string name = name_of(tag).substr(0, 120);  // Gmsh reads no longer line
        std::erase_if(name, [](char c) { return c == '"' || static_cast<unsigned char>(c) < ' '; });
        names += fmt::format("2 {} \"{}\"\n", numbers.size(), name);
    }
    file.write(
        fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n{}$EndPhysicalNames\n$Nodes\n{}\n",
                    numbers.size(), names, mesh.vertices.size()));
    for (std::size_t i = 0; i < mesh.vertices.size(); ++i)
        file.write(fmt::format("{} {} {} {}\n", i + 1, mesh.vertices[i].x, mesh.vertices[i].y, mesh.vertices[i].z));
    file.write(fmt::format("$EndNodes\n$Elements\n{}\n", mesh.triangles.size()));
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
        const auto [a, b, c] = mesh.triangles[i];
        file.write(fmt::format("{0} 2 2 {1} {1} {2} {3} {4}\n", i + 1,
                               numbers[{mesh.tags[i].surface, mesh.tags[i].group}], a + 1, b + 1, c + 1));
    }
    file.write("$EndElements\n");
}

void write_vtu(OutputFile& file, const geometry::TaggedMesh& mesh) {
    constexpr int vtk_triangle_type = 5;
    const std::size_t cells = mesh.triangles.size();
    const auto write_array = [&](std::string_view attributes, std::size_t rows, const auto& row) {
        file.write(fmt::format("<DataArray {} format=\"ascii\">\n", attributes));
        for (std::size_t i = 0; i < rows; ++i) file.write(fmt::format("{}\n", row(i)));
        file.write("</DataArray>\n");
    };
    file.write(fmt::format(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\">\n"
        "<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
        mesh.vertices.size(), cells));
    write_array(R"(type="Float64" Name="points" NumberOfComponents="3")", mesh.vertices.size(), [&](std::size_t i) {
        return fmt::format("{} {} {}", mesh.vertices[i].x, mesh.vertices[i].y, mesh.vertices[i].z);
    });
    file.write("</Points>\n<Cells>\n");
    write_array(R"(type="Int64" Name="connectivity")", cells, [&](std::size_t i) {
        return fmt::format("{} {} {}", mesh.triangles[i][0], mesh.triangles[i][1], mesh.triangles[i][2]);
    });
    write_array(R"(type="Int64" Name="offsets")", cells, [](std::size_t i) { return 3 * (i + 1); });
    write_array(R"(type="UInt8" Name="types")", cells, [](std::size_t) { return vtk_triangle_type; });
    file.write("</Cells>\n<CellData>\n");
    write_array(R"(type="UInt32" Name="surface")", cells, [&](std::size_t i) { return mesh.tags[i].surface + 1; });
    write_array(R"(type="UInt32" Name="group")", cells, [&](std::size_t i) { return mesh.tags[i].group + 1; });
    file.write("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

}  // namespace

void write_mesh(const std::filesystem::path& path, const geometry::TaggedMesh& mesh,
                const std::function<std::string(const geometry::Tag&)>& name_of) {
    OutputFile file(path);
    if (extension_of(path) == ".stl") {
        write_stl(file, mesh);
    } else if (extension_of(path) == ".msh") {
        write_gmsh(file, mesh, name_of);
    } else {
        write_vtu(file, mesh);
    }
    file.commit();
}

}  // namespace fieldsweep::io

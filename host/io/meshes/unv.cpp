// The I-DEAS universal format: datasets between lines of -1.

#include "host/io/meshes/builder.hpp"
#include "host/io/meshes/formats.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

constexpr std::int64_t unv_delimiter = -1;
constexpr std::int64_t unv_units = 164;
constexpr std::int64_t unv_nodes = 2411;
constexpr std::int64_t unv_older_nodes = 781;
constexpr std::int64_t unv_elements = 2412;

/// Rods, beams and pipes, which have a further record on their cross-section.
bool is_unv_beam(std::int64_t type) { return type == 11 || (type >= 21 && type <= 25) || type == 31 || type == 32; }

/// 3, 4, or 0 if the element is no surface. Each family of flat elements has linear, parabolic and cubic triangles
/// and quadrilaterals, so the count of nodes tells the shape. Thick shells, from 101, are volumes.
std::size_t unv_corners(std::int64_t type, std::size_t nodes) {
    if (type < 41 || type > 96) return 0;
    if (nodes == 3 || nodes == 6 || (nodes == 9 && type % 10 == 3)) return 3;
    return nodes == 4 || nodes == 8 || nodes == 9 || nodes == 12 ? 4 : 0;
}

void skip_unv_integers(Cursor& cursor, int count) {
    for (int i = 0; i < count; ++i) cursor.integer();
}

void skip_unv_dataset(Cursor& cursor) {
    cursor.line();
    do {
        if (cursor.at_end()) cursor.refuse_end("the -1 that closes a dataset");
        // A -1 among the data stands in a wider field than the delimiter's six columns.
        const std::string_view line = cursor.line();
        if (trim(line) == "-1" && line.find('-') < 6) return;
    } while (true);
}

void read_unv_nodes(Cursor& cursor, MeshBuilder& builder) {
    for (std::int64_t number = cursor.integer(); number != unv_delimiter; number = cursor.integer()) {
        skip_unv_integers(cursor, 3);
        builder.add_node(number, cursor.point());
    }
}

void read_unv_elements(Cursor& cursor, MeshBuilder& builder, MeshFile& file) {
    std::vector<std::int64_t> nodes;
    while (cursor.integer() != unv_delimiter) {
        const std::int64_t type = cursor.integer();
        skip_unv_integers(cursor, 3);
        const std::size_t count = cursor.plausible(cursor.integer(), 2, "nodes of an element");
        if (is_unv_beam(type)) skip_unv_integers(cursor, 3);
        nodes.clear();
        for (std::size_t i = 0; i < count; ++i) nodes.push_back(cursor.integer());

        // The nodes go round the element, with those along the sides between the corners.
        const std::size_t corners = unv_corners(type, count);
        if (corners == 0) continue;
        for (std::size_t corner = 0; corner < corners; ++corner) nodes[corner] = nodes[corner * count / corners];
        builder.add_face(std::span(nodes).first(corners));
        file.has_curved_elements = file.has_curved_elements || count > corners;
    }
}

/// Its first factor is the file's units in a metre.
void read_unv_units(Cursor& cursor, MeshFile& file) {
    cursor.line();
    cursor.line();
    const double factor = cursor.number();
    if (factor > 1e-15 && factor < 1e15) file.metres_per_unit = 1 / factor;
    skip_unv_dataset(cursor);
}

}  // namespace

MeshFile parse_unv(Cursor& cursor) {
    MeshFile file;
    MeshBuilder builder(cursor);
    for (std::string_view word = cursor.word(); !word.empty(); word = cursor.word()) {
        if (word != "-1") cursor.refuse_found(word, "the -1 that opens a dataset");
        const std::int64_t dataset = parse_integer(cursor.word()).value_or(0);
        if (dataset == unv_nodes || dataset == unv_older_nodes) {
            read_unv_nodes(cursor, builder);
        } else if (dataset == unv_elements) {
            read_unv_elements(cursor, builder, file);
        } else if (dataset == unv_units) {
            read_unv_units(cursor, file);
        } else {
            skip_unv_dataset(cursor);
        }
    }
    file.mesh = builder.build();
    return file;
}

}  // namespace fieldsweep::io

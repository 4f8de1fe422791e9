#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "fieldsweep/mesh.hpp"
#include "host/io/meshes/cursor.hpp"

namespace fieldsweep::io {

/// Refuses, at the cursor, a point that is not finite or too large to compute with.
void check_coordinates(const Vec3& point, const Cursor& cursor);

/// Collects numbered nodes and the faces that name them. Either may come first, and numbers may have gaps.
class MeshBuilder {
public:
    /// Each node and face is remembered as standing where `cursor` is when it is added.
    explicit MeshBuilder(const Cursor& cursor) : cursor_(&cursor) {}

    void add_node(std::int64_t number, const Vec3& point);
    void add_face(std::span<const std::int64_t> corners);

    [[nodiscard]] std::size_t node_count() const { return nodes_.size(); }

    /// The triangles of the faces, and the nodes that they use.
    [[nodiscard]] Mesh build();

private:
    struct Node {
        std::int64_t number;
        std::size_t offset;
        Vec3 point;
    };
    struct Face {
        std::size_t offset;
        std::size_t corner_count;
    };

    void sort_nodes();
    [[nodiscard]] std::size_t find_node(std::int64_t number, const Face& face) const;

    const Cursor* cursor_;
    std::vector<Node> nodes_;
    std::vector<Face> faces_;
    std::vector<std::int64_t> corners_;
};

}  // namespace fieldsweep::io

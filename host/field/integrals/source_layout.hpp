#pragma once

// Where the sources of a model are: how far away, and whether they meet those of another.

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "host/geometry/remesh/nearest.hpp"
#include "host/geometry/rigid_motion.hpp"
#include "host/geometry/spatial/proximity.hpp"
#include "kernels/field/field_model.hpp"

namespace fieldsweep::field {

class SourceLayout {
public:
    /// Keeps a copy of what it needs of the models that build_models() gave.
    explicit SourceLayout(std::span<const FieldModel> models);

    /// Of all the sources but harmonic models.
    [[nodiscard]] const geometry::Extent& extent() const { return extent_; }

    /// A lower bound on the distance from `box` to any source. It is 0 beside a harmonic model, whose field may vary on
    /// any scale.
    [[nodiscard]] double gap(const geometry::Extent& box) const;

    [[nodiscard]] bool has_magnet_within(const geometry::Extent& box) const;

    /// Those of the cuboids and the meshes that `box` meets.
    [[nodiscard]] std::vector<geometry::LineSegment> edges_within(const geometry::Extent& box) const;

    // These two give a place where `other`, after `motion`, meets these sources.

    /// By more than 1e-9 of their size, and at least one of the two has a volume.
    [[nodiscard]] std::optional<Vec3> penetration(const SourceLayout& other, const geometry::RigidMotion& motion) const;

    /// Two filaments that share a stretch, or two dipoles at one point.
    [[nodiscard]] std::optional<Vec3> coincidence(const SourceLayout& other, const geometry::RigidMotion& motion) const;

private:
    /// One record, or a few filaments in a row.
    struct Item {
        std::size_t kind;
        SourceRange range;
        geometry::Extent extent;
        bool has_volume = false;
        bool has_polarization = false;
    };

    void add_items();

    /// Calls `use(record)` unless the item is filaments.
    template <class Use>
    void visit(const Item& item, const Use& use) const;

    template <class Find>
    [[nodiscard]] std::optional<Vec3> find_in_pairs(const SourceLayout& other, const geometry::RigidMotion& motion,
                                                    const Find& find) const;

    [[nodiscard]] std::vector<geometry::LineSegment> filaments(const Item& item) const;

    /// The distance from the item's surface: positive inside it, and negative outside.
    [[nodiscard]] double depth(const Item& item, const Vec3& point) const;
    [[nodiscard]] double depth_in_mesh(const magnetic::Polyhedron& body, const Vec3& point) const;

    FieldModel model_;
    bool has_harmonics_ = false;
    std::vector<Item> items_;
    geometry::Extent extent_;
    geometry::BoxTree tree_;
    std::map<std::size_t, geometry::NearestPoints> meshes_;  ///< by first triangle
};

}  // namespace fieldsweep::field

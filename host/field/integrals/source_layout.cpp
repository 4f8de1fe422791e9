#include "host/field/integrals/source_layout.hpp"

#include <algorithm>
#include <cmath>

#include "host/field/integrals/depth.hpp"
#include "host/field/sources/bounds.hpp"
#include "host/field/sources/models.hpp"
#include "kernels/physics/magnetic/flat.hpp"

namespace fieldsweep::field {
namespace {

using geometry::Extent;
using geometry::LineSegment;

constexpr std::uint32_t filaments_per_item = 16;
constexpr double contact_share = 1e-9;

Extent centred(const Vec3& half) { return {-half, half}; }

/// In the record's own axes.
template <class Shape>
Extent own_extent(const Shape& shape, const FieldModel& model) {
    const BoundingSphere ball = bounding_sphere(shape, model);
    const Extent round_ball = Extent{ball.centre, ball.centre}.grown(ball.radius);
    if constexpr (requires { shape.section; }) {
        const magnetic::Section& section = shape.section;
        return round_ball.within(centred({section.outer_radius, section.outer_radius, section.half_height}));
    } else {
        return round_ball;
    }
}
Extent own_extent(const magnetic::Loop& loop, const FieldModel&) { return centred({loop.radius, loop.radius, 0}); }
Extent own_extent(const magnetic::Box& box, const FieldModel&) { return centred(box.half_size); }
Extent own_extent(const magnetic::Polyhedron& body, const FieldModel& model) { return extent_of(body, model); }

Extent placed_extent(const Extent& box, const magnetic::Frame& frame) {
    const auto moduli = [](const Vec3& v) { return Vec3{std::abs(v.x), std::abs(v.y), std::abs(v.z)}; };
    const Vec3 own = 0.5 * (box.most - box.least);
    const Vec3 half = own.x * moduli(frame.x_axis) + own.y * moduli(frame.y_axis) + own.z * moduli(frame.z_axis);
    const Vec3 centre = world_point(frame, box.centre());
    return {centre - half, centre + half};
}

double contact_tolerance(const Extent& a, const Extent& b) {
    return contact_share * std::max(a.diagonal(), b.diagonal()) + 1e-15 * norm(a.centre());
}

/// A point of `region` at which `depths` exceeds `tolerance`. That function is the sum of the depths in two bodies,
/// which is positive only if they overlap. Cells are halved, and only the most promising are kept.
template <class Depths>
std::optional<Vec3> find_deep_point(const Extent& region, double tolerance, const Depths& depths) {
    struct Cell {
        Vec3 centre;
        double depth = 0;
    };
    std::vector<Cell> cells{{region.centre()}};
    Vec3 half = 0.5 * (region.most - region.least);
    for (int level = 0;; ++level) {
        for (Cell& cell : cells) {
            cell.depth = depths(cell.centre);
            if (cell.depth > tolerance) return cell.centre;
        }
        std::erase_if(cells, [&](const Cell& cell) { return cell.depth + 2 * norm(half) <= tolerance; });
        if (cells.empty() || norm(half) < tolerance) return {};
        if (const std::ptrdiff_t kept = level < 7 ? 256 : 24; std::ssize(cells) > kept) {
            std::nth_element(cells.begin(), cells.begin() + kept, cells.end(),
                             [](auto& a, auto& b) { return a.depth > b.depth; });
            cells.resize(kept);
        }
        const double longest = std::max({half.x, half.y, half.z});
        for (const auto axis : {&Vec3::x, &Vec3::y, &Vec3::z}) {
            if (half.*axis < 0.6 * longest) continue;
            half.*axis /= 2;
            for (std::size_t i = cells.size(); i-- > 0;) {
                cells.push_back(cells[i]);
                cells[i].centre.*axis -= half.*axis;
                cells.back().centre.*axis += half.*axis;
            }
        }
    }
}

/// The middle of the stretch that two lines share.
std::optional<Vec3> shared_stretch(const LineSegment& a, const LineSegment& b, double tolerance) {
    const double length = norm(a[1] - a[0]);
    const Vec3 along = (a[1] - a[0]) / length;
    const double first = std::clamp(dot(b[0] - a[0], along), 0.0, length);
    const double second = std::clamp(dot(b[1] - a[0], along), 0.0, length);
    if (std::abs(first - second) <= 1e3 * tolerance) return {};
    for (const double place : {first, second}) {
        if (geometry::distance(b, a[0] + place * along) > tolerance) return {};
    }
    return a[0] + 0.5 * (first + second) * along;
}

}  // namespace

SourceLayout::SourceLayout(std::span<const FieldModel> models) {
    for (const FieldModel& model : models) {
        if (lone_series(model)) {
            has_harmonics_ = true;
        } else {
            model_ = model;
        }
    }
    add_items();
    std::vector<Extent> boxes;
    for (const Item& item : items_) {
        boxes.push_back(item.extent);
        extent_.add(item.extent);
    }
    tree_ = geometry::BoxTree(boxes);
}

void SourceLayout::add_items() {
    for (std::uint32_t i = 1; i < model_.path.size(); ++i) {
        if (model_.path[i].length_squared == 0) continue;
        const SourceRange last = items_.empty() ? SourceRange{} : items_.back().range;
        if (last.first + last.count != i || last.count == filaments_per_item) items_.push_back({0, {i, 0}});
        ++items_.back().range.count;
        items_.back().extent.add(geometry::extent_around(LineSegment{model_.path[i - 1].end, model_.path[i].end}));
    }
    for_each_bounded_kind(model_, [&]<class Record>(const std::vector<Record>& records, std::size_t kind) {
        for (std::uint32_t i = 0; i < records.size(); ++i) {
            const auto& shape = shape_of(records[i]);
            constexpr bool has_volume = is_magnet<Record> || requires { shape.section; };
            items_.push_back({kind,
                              {i, 1},
                              placed_extent(own_extent(shape, model_), records[i].frame),
                              has_volume,
                              is_magnet<Record>});
        }
    });
    for (const auto& record : model_.all<magnetic::Body<magnetic::Polyhedron>>()) {
        const magnetic::Polyhedron& body = shape_of(record);
        const std::span<const geometry::Facet> facets = model_.triangles_of(body);
        if (!meshes_.contains(body.first_triangle))
            meshes_.emplace(body.first_triangle, std::vector(facets.begin(), facets.end()));
    }
}

template <class Use>
void SourceLayout::visit(const Item& item, const Use& use) const {
    for_each_bounded_kind(model_, [&](const auto& records, std::size_t kind) {
        if (kind == item.kind) use(records[item.range.first]);
    });
}

std::vector<LineSegment> SourceLayout::filaments(const Item& item) const {
    std::vector<LineSegment> lines;
    for (std::size_t i = item.range.first; item.kind == 0 && i < item.range.first + item.range.count; ++i) {
        lines.push_back({model_.path[i - 1].end, model_.path[i].end});
    }
    return lines;
}

double SourceLayout::depth(const Item& item, const Vec3& point) const {
    double found = -Extent::far;
    for (std::size_t i = item.range.first; item.kind == 0 && i < item.range.first + item.range.count; ++i) {
        found = std::max(found, -geometry::distance(LineSegment{model_.path[i - 1].end, model_.path[i].end}, point));
    }
    visit(item, [&](const auto& record) {
        const Vec3 own = magnetic::to_shape(record.frame, point - record.frame.origin);
        if constexpr (requires { depth_in(shape_of(record), own); }) {
            found = depth_in(shape_of(record), own);
        } else {
            found = depth_in_mesh(shape_of(record), own);
        }
    });
    return found;
}

double SourceLayout::depth_in_mesh(const magnetic::Polyhedron& body, const Vec3& point) const {
    const geometry::NearestPoints& mesh = meshes_.at(body.first_triangle);
    const std::optional<geometry::NearestPoints::Foot> foot = mesh.nearest(point);
    if (!foot) return -Extent::far;
    const auto& [a, b, c] = mesh.facet(foot->facet);
    const Vec3 normal = cross(b - a, c - a);
    const double distance = norm(point - foot->point);
    const double below = dot(foot->point - point, normal);
    if (below <= 0) return -distance;
    if (below > (1 - 1e-9) * distance * norm(normal)) return distance;

    // Beside a sharp edge a point may be behind the nearest triangle and still outside.
    magnetic::Tables tables = model_.tables();
    tables.polarization_only = true;
    return norm(magnetic::field(body, tables, point).b) > 0.5 * norm(body.polarization) ? distance : -distance;
}

double SourceLayout::gap(const Extent& box) const {
    if (has_harmonics_) return 0;
    const double radius = 0.5 * box.diagonal();
    double least = Extent::far;
    double reach_squared = least;  // from the centre
    tree_.for_each_near(box.centre(), reach_squared, [&](std::uint32_t index) {
        const Item& item = items_[index];
        double own = item.extent.gap(box);
        // The box round a loop or a long body is mostly empty.
        if (own < std::min(least, 4 * radius)) own = std::max(own, -depth(item, box.centre()) - radius);
        least = std::min(least, own);
        reach_squared = least > 0 ? (least + radius) * (least + radius) : -1;
    });
    return least;
}

bool SourceLayout::has_magnet_within(const Extent& box) const {
    bool found = false;
    tree_.for_each_overlapping(box, [&](std::uint32_t index) { found |= items_[index].has_polarization; });
    return found;
}

std::vector<LineSegment> SourceLayout::edges_within(const Extent& box) const {
    std::vector<LineSegment> edges;
    const auto add = [&](const magnetic::Frame& frame, const Vec3& start, const Vec3& end) {
        const LineSegment edge{world_point(frame, start), world_point(frame, end)};
        if (box.overlaps(geometry::extent_around(edge))) edges.push_back(edge);
    };
    for (const std::uint32_t index : tree_.overlapping(box)) {
        visit(items_[index], [&](const auto& record) {
            const auto& shape = shape_of(record);
            if constexpr (requires { shape.first_edge; }) {
                for (const magnetic::Edge& edge : model_.edges_of(shape)) add(record.frame, edge.start, edge.end);
            } else if constexpr (requires { shape.half_size; }) {
                // Three edges start at each of four corners, no two of which are neighbours.
                const auto [x, y, z] = shape.half_size;
                for (const Vec3& corner : {Vec3{x, y, z}, Vec3{x, -y, -z}, Vec3{-x, y, -z}, Vec3{-x, -y, z}}) {
                    add(record.frame, corner, {-corner.x, corner.y, corner.z});
                    add(record.frame, corner, {corner.x, -corner.y, corner.z});
                    add(record.frame, corner, {corner.x, corner.y, -corner.z});
                }
            }
        });
    }
    return edges;
}

template <class Find>
std::optional<Vec3> SourceLayout::find_in_pairs(const SourceLayout& other, const geometry::RigidMotion& motion,
                                                const Find& find) const {
    std::optional<Vec3> place;
    const magnetic::Frame frame = frame_of(motion);
    for (const Item& theirs : other.items_) {
        const Extent moved = placed_extent(theirs.extent, frame);
        tree_.for_each_overlapping(moved.grown(contact_tolerance(moved, moved)), [&](std::uint32_t index) {
            if (!place) place = find(items_[index], theirs, moved, contact_tolerance(items_[index].extent, moved));
        });
    }
    return place;
}

std::optional<Vec3> SourceLayout::penetration(const SourceLayout& other, const geometry::RigidMotion& motion) const {
    return find_in_pairs(other, motion,
                         [&](const Item& ours, const Item& theirs, const Extent& moved, double tolerance) {
                             const bool may_meet = (ours.has_volume && ours.extent.grown(-tolerance).overlaps(moved)) ||
                                                   (theirs.has_volume && moved.grown(-tolerance).overlaps(ours.extent));
                             if (!may_meet) return std::optional<Vec3>();
                             return find_deep_point(ours.extent.within(moved), tolerance, [&](const Vec3& point) {
                                 return depth(ours, point) + other.depth(theirs, motion.to_body(point));
                             });
                         });
}

std::optional<Vec3> SourceLayout::coincidence(const SourceLayout& other, const geometry::RigidMotion& motion) const {
    return find_in_pairs(other, motion, [&](const Item& ours, const Item& theirs, const Extent&, double tolerance) {
        std::optional<Vec3> place;
        if (ours.kind != theirs.kind || ours.has_volume) return place;
        const std::vector<LineSegment> our_lines = filaments(ours);
        for (const LineSegment& line : other.filaments(theirs)) {
            const LineSegment moved{motion.to_world(line[0]), motion.to_world(line[1])};
            for (std::size_t i = 0; i < our_lines.size() && !place; ++i)
                place = shared_stretch(our_lines[i], moved, tolerance);
        }
        // Two loops are the same if they share three points. A dipole is a loop of no radius.
        other.visit(theirs, [&](const auto& record) {
            const double radius = bounding_sphere(shape_of(record), other.model_).radius;
            for (const Vec3& own : {Vec3{radius, 0, 0}, Vec3{0, radius, 0}, Vec3{-radius, 0, 0}}) {
                place = motion.to_world(world_point(record.frame, own));
                if (depth(ours, *place) < -tolerance) return place.reset();
            }
        });
        return place;
    });
}

}  // namespace fieldsweep::field

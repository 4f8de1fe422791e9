#include "host/field/integrals/linkage.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

namespace fieldsweep::field {

std::vector<Linkage> LinkageIntegrals::with(FieldSide& field, std::size_t count,
                                            const std::function<std::vector<Patch>(std::size_t)>& patches_of_set,
                                            bool is_axisymmetric) {
    if (field.models().empty() || count == 0) return std::vector<Linkage>(count);
    const WantedSums wanted{.a = true};
    const double points = static_cast<double>(count) * expected_nodes(patches_of_set(0));
    Mapper mapper = field.mapper({.points = points, .wanted = wanted, .solver = solver_, .devices = &devices_},
                                 tolerance_, execution_);
    FieldSums sums;
    const auto integrand = [&](std::span<const Vec3> places, std::span<const PatchNode> nodes,
                               std::span<Linkage> values) {
        const std::span<const Vec3> a = evaluate_counted(mapper, places, wanted, sums, summary_).a;
        for (std::size_t i = 0; i < a.size(); ++i) {
            const Vec3& element = nodes[i].element;
            values[i] = {{dot(a[i], element)}, std::sqrt(dot(a[i], a[i]) * dot(element, element))};
        }
    };
    const PatchIntegrals<1>::Method method{integrand,  sum_of_moduli<1>,      &field.layout(),
                                           tolerance_, mapper.batch_points(), is_axisymmetric};

    std::vector<Linkage> linkages;
    while (linkages.size() < count) {
        std::vector<std::vector<Patch>> sets;
        for (double nodes = 0; linkages.size() + sets.size() < count && nodes < 2.0 * mapper.batch_points();) {
            nodes += 1 + expected_nodes(sets.emplace_back(patches_of_set(linkages.size() + sets.size())));
        }
        std::vector<PatchIntegrals<1>::Job> jobs;
        jobs.reserve(sets.size());
        for (const std::vector<Patch>& patches : sets) jobs.push_back({patches});
        const std::vector<Linkage> more = PatchIntegrals<1>::of(jobs, method);
        linkages.insert(linkages.end(), more.begin(), more.end());
    }
    mapper.describe(summary_);
    return linkages;
}

std::optional<Linkage> LinkageIntegrals::self(std::span<const FieldSource> conductors) {
    std::vector<FieldSource> singles;
    for (const FieldSource& conductor : conductors) {
        if (conductor.wire_radius == 0 && !std::holds_alternative<Coil>(conductor.shape)) return {};
        FieldSource single = conductor;
        single.copies.clear();
        if (conductor.copies.empty()) singles.push_back(single);
        for (const SourceCopy& copy : conductor.copies) singles.emplace_back(single).copies = {copy};
    }
    Linkage total;
    total.add(between(singles), 2);
    for (const FieldSource& conductor : conductors) total.add(alone(conductor));
    return total;
}

Linkage LinkageIntegrals::alone(const FieldSource& conductor) {
    // With δ² = a²/√e, 1/√(R² + δ²) gives the inductance of a round wire whose current is uniform.
    const double softening = conductor.wire_radius * conductor.wire_radius / std::sqrt(std::numbers::e);
    double squares = conductor.copies.empty() ? 1 : 0;
    for (const SourceCopy& copy : conductor.copies) squares += copy.scale * copy.scale;
    Linkage total;
    total.add(softened({conductor.shape}, softening), squares);
    return total;
}

Linkage LinkageIntegrals::softened(const FieldSource& conductor, double softening) {
    // A segment takes many nodes only beside its neighbours, so a long path is halved until it is short.
    constexpr std::ptrdiff_t most_points = 48;
    const auto* path = std::get_if<CurrentPath>(&conductor.shape);
    if (path == nullptr || std::ssize(path->points) <= most_points) {
        FieldSide side({conductor}, execution_, softening);
        const auto own_patches = [&](std::size_t) { return side.patches(); };
        return with(side, 1, own_patches, true)[0];
    }
    const auto middle = path->points.begin() + std::ssize(path->points) / 2;
    const FieldSource first{CurrentPath{{path->points.begin(), middle + 1}, path->current}};
    const FieldSource second{CurrentPath{{middle, path->points.end()}, path->current}};
    Linkage total = softened(first, softening);
    total.add(softened(second, softening));
    FieldSide field({first}, execution_, softening);
    const FieldSide other({second}, execution_);
    total.add(with(field, 1, [&](std::size_t) { return other.patches(); })[0], 2);
    return total;
}

Linkage LinkageIntegrals::between(std::span<const FieldSource> singles) {
    if (singles.size() < 2) return {};
    const std::span<const FieldSource> first = singles.first(singles.size() / 2);
    const std::span<const FieldSource> second = singles.subspan(first.size());
    Linkage total = between(first);
    total.add(between(second));
    FieldSide field({first.begin(), first.end()}, execution_);
    const FieldSide other({second.begin(), second.end()}, execution_);
    refuse_coincidence(field, other, geometry::RigidMotion({}), second[0].location,
                       [] { return "two filaments of one circuit"; });
    total.add(with(field, 1, [&](std::size_t) { return other.patches(); })[0]);
    return total;
}

void refuse_coincidence(const FieldSide& side, const FieldSide& other, const geometry::RigidMotion& motion,
                        const Location& location, const std::function<std::string()>& which) {
    const std::optional<Vec3> place = side.layout().coincidence(other.layout(), motion);
    if (!place) return;
    throw InputError(location, fmt::format("{} coincide near ({:.6g}, {:.6g}, {:.6g}) m, so their mutual inductance is "
                                           "unbounded; move one, or make them one source",
                                           which(), place->x, place->y, place->z));
}

}  // namespace fieldsweep::field

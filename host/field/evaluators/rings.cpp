#include "host/field/evaluators/rings.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/field/sources/models.hpp"
#include "kernels/cpu/huge_pages.hpp"
#include "kernels/physics/magnetic/series.hpp"

namespace fieldsweep::field {
namespace {

constexpr std::size_t longest_transform = 1 << 16;

physics::Complex<double> unit_at(double degrees) {
    const auto [sine, cosine] = geometry::sincos_degrees(degrees);
    return {cosine, sine};
}

/// L if the angles go up in steps of 1/L turn, but for rounding; otherwise 0.
std::size_t steps_per_turn(const std::vector<double>& degrees) {
    const double steps = std::round(360 * (degrees.size() - 1.0) / (degrees.back() - degrees.front()));
    if (!(steps >= 1 && steps <= longest_transform)) return 0;
    for (std::size_t i = 0; i < degrees.size(); ++i) {
        if (std::abs(degrees[i] - degrees.front() - 360.0 * i / steps) > 720 * magnetic::rounding) return 0;
    }
    return static_cast<std::size_t>(steps);
}

std::size_t sum_of_prime_factors(std::size_t number) {
    std::size_t sum = 0;
    for (std::size_t factor = 2; number > 1; ++factor) {
        for (; number % factor == 0; number /= factor) sum += factor;
    }
    return sum;
}

/// Joins each ring with its mirror image, if that is there but for rounding, and sorts them outwards from the axis.
void pair_mirror_images(std::vector<cpu::Ring>& rings) {
    std::sort(rings.begin(), rings.end(), [](const cpu::Ring& a, const cpu::Ring& b) { return a.rho < b.rho; });
    constexpr std::size_t most_candidates = 64;  // many rings may share a radius, as those at the poles do
    for (std::size_t i = 0; i < rings.size(); ++i) {
        cpu::Ring& ring = rings[i];
        const double slack = 2 * magnetic::rounding * (std::abs(ring.rho) + std::abs(ring.z));
        const std::size_t end = ring.b ? std::min(rings.size(), i + most_candidates) : 0;
        for (std::size_t j = i + 1; j < end && !ring.mirror_b && rings[j].rho - ring.rho <= slack; ++j) {
            if (std::abs(rings[j].z + ring.z) <= slack) ring.mirror_b = std::exchange(rings[j].b, nullptr);
        }
    }
    std::erase_if(rings, [](const cpu::Ring& ring) { return ring.b == nullptr; });
}

}  // namespace

std::vector<physics::Complex<double>> roots_of_unity(std::size_t length) {
    std::vector<physics::Complex<double>> roots(length);
    for (std::size_t k = 0; k < length; ++k) roots[k] = unit_at(360.0 * k / length);
    return roots;
}

void synthesize(const FieldModel& model, std::span<const cpu::Ring> rings, const cpu::RingAzimuths& azimuths,
                const Workers& workers) {
    // Each call reads all the terms from memory, so it should have several registers' worth of rings to use them on.
    const std::size_t lanes = workers.kernels.lanes;
    const std::size_t groups = std::clamp<std::size_t>(rings.size() / lanes / (2 * workers.threads), 1, 96 / lanes);
    const magnetic::Series& series = lone_series(model)->shape;
    const std::size_t scratch_bytes = groups * lanes * series.order_count * cpu::ring_order_bytes;
    const cpu::LargeArray<std::byte> scratch(workers.threads * scratch_bytes);
    workers.share(rings.size(), groups * lanes, [&](std::size_t first, std::size_t count) {
        const std::size_t thread = rings.size() > groups * lanes ? omp_get_thread_num() : 0;
        workers.kernels.synthesize_rings(series, model.tables(), rings.subspan(first, count), azimuths,
                                         scratch.data() + thread * scratch_bytes);
    });
}

std::unique_ptr<GridRings> GridRings::plan(const FieldModel& model, const PointGrid& grid, Coordinates coordinates,
                                           std::size_t slab_points, const Workers& workers) {
    const auto* series = lone_series(model);
    if (!series || coordinates == Coordinates::cartesian) return {};
    const magnetic::Frame& frame = series->frame;
    const bool aligned = frame.origin == Vec3{} && !frame.turned;
    const std::size_t azimuths = grid.axes[geometry::roles_of(coordinates).azimuth].size();
    const std::size_t stride = coordinates == Coordinates::geodetic ? grid.axes[2].size() : 1;
    if (!aligned || azimuths < 2 || stride == 0 || azimuths * stride > slab_points) return {};
    return std::unique_ptr<GridRings>(new GridRings(model, grid, coordinates, stride, slab_points, workers));
}

GridRings::GridRings(const FieldModel& model, const PointGrid& grid, Coordinates coordinates, std::size_t stride,
                     std::size_t slab_points, const Workers& workers)
    : model_(&model),
      workers_(&workers),
      grid_(&grid),
      coordinates_(coordinates),
      stride_(stride),
      row_points_(grid.axes[geometry::roles_of(coordinates).azimuth].size() * stride),
      slab_points_(slab_points / row_points_ * row_points_) {
    // Whole spheres, if they fit, since mirror images lie on the same one.
    const std::size_t sphere_points = grid.axes[1].size() * row_points_;
    if (coordinates == Coordinates::spherical && sphere_points > 0 && sphere_points <= slab_points) {
        slab_points_ =
            std::clamp<std::size_t>(1024 / grid.axes[1].size(), 1, slab_points / sphere_points) * sphere_points;
    }
    choose_transform();
}

void GridRings::choose_transform() {
    const std::vector<double>& degrees = grid_->axes[geometry::roles_of(coordinates_).azimuth];
    const std::size_t orders = lone_series(*model_)->shape.order_count;
    const std::size_t length = steps_per_turn(degrees);
    if (length > 0 && length * sum_of_prime_factors(length) < 2 * degrees.size() * orders) {
        roots_ = roots_of_unity(length);
        for (std::size_t m = 0; m < orders; ++m) order_factors_.push_back(unit_at(m * std::remainder(degrees[0], 360)));
    } else {
        for (const double angle : degrees) directions_.push_back(unit_at(angle));
    }
}

std::vector<cpu::Ring> GridRings::rings_of_slab() {
    const geometry::CoordinateRoles roles = geometry::roles_of(coordinates_);
    const auto& axes = grid_->axes;
    std::vector<cpu::Ring> rings;
    for (std::size_t row = 0; row < slab_.size(); row += row_points_) {
        for (std::size_t offset = row; offset < row + stride_; ++offset) {
            const std::size_t index = slab_first_ + offset;
            const std::array at{index / axes[2].size() / axes[1].size(), index / axes[2].size() % axes[1].size(),
                                index % axes[2].size()};
            const auto [rho, z] =
                geometry::meridian_place(coordinates_, axes[roles.radial][at[roles.radial]],
                                         geometry::sincos_degrees(axes[roles.polar][at[roles.polar]]));
            rings.push_back({rho, z, &slab_[offset]});
        }
    }
    pair_mirror_images(rings);
    return rings;
}

double GridRings::seconds(std::size_t points) const {
    const auto azimuths = static_cast<double>(row_points_) / static_cast<double>(stride_);
    const double along_ring = roots_.empty() ? 6.0 * lone_series(*model_)->shape.order_count : 20 * std::log2(azimuths);
    return static_cast<double>(points) * (model_->operations() / azimuths + along_ring) / workers_->rate();
}

FieldEvaluator::Indices GridRings::add_field(const FieldTargets& targets) {
    const std::size_t first = std::exchange(points_done_, points_done_ + targets.size());
    const auto& [a, b, c] = grid_->axes;
    for (std::size_t i = 0; i < targets.size();) {
        if (first + i == slab_first_ + slab_.size()) {
            slab_first_ = first + i;
            const std::size_t size = std::min(slab_points_, a.size() * b.size() * c.size() - slab_first_);
            if (slab_.empty()) cpu::reserve_huge(slab_, size);
            slab_.resize(size);
            synthesize(*model_, rings_of_slab(), {row_points_ / stride_, stride_, roots_, order_factors_, directions_},
                       *workers_);
        }
        for (std::size_t from = first + i - slab_first_; from < slab_.size() && i < targets.size(); ++from, ++i) {
            if (magnetic::unbounded(slab_[from])) {
                targets.singular[i] = 1;
            } else {
                targets.b[i] += slab_[from];
            }
        }
    }
    return {};
}

}  // namespace fieldsweep::field

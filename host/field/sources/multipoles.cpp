// A closed form errs by about ε r³/V at a distance r from a body of volume V. Beyond where that is 1e-12, the field
// is taken from the moments of U = ∫dV/R instead: B = ∇(J·∇U)/4π.

#include "host/field/sources/multipoles.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <optional>
#include <utility>

#include "host/field/sources/solid_harmonics.hpp"
#include "host/field/sources/volume_rule.hpp"
#include "kernels/physics/complex.hpp"

namespace fieldsweep::field {
namespace {

using physics::pi;

double switch_distance(const BoundingSphere& ball) {
    return std::clamp(std::cbrt(1e4 * ball.volume), 3 * ball.radius, 24 * ball.radius);
}

/// The degree whose truncation error is below 1e-12 at the distance where the series takes over.
int series_degree(const BoundingSphere& ball) {
    return static_cast<int>(28.7 / std::log(switch_distance(ball) / ball.radius));
}

/// ∫ conj(rⁿC) dV, summed from weighted points in units of the ball's radius.
class Moments {
public:
    /// A body of revolution has order 0 only.
    Moments(const BoundingSphere& ball, bool of_revolution)
        : ball_(ball), degree_(series_degree(ball)), highest_order_(of_revolution ? 0 : degree_) {
        for (int m = 0; m <= highest_order_; ++m) {
            order_steps_.push_back(order_step(m + 1));
            for (int n = m; n <= degree_; ++n) steps_.push_back(degree_step(n + 1, m));
        }
        sums_.resize(steps_.size());
    }

    [[nodiscard]] VolumeRule rule() const { return {degree_}; }

    void add(const Vec3& point, double volume) {
        const Vec3 p = (point - ball_.centre) / ball_.radius;
        const double r_squared = dot(p, p);
        physics::Complex<double> sectoral{volume / (ball_.radius * ball_.radius * ball_.radius), 0};
        std::size_t index = 0;
        for (int m = 0; m <= highest_order_; ++m) {
            double q = 1;
            double previous = 0;
            for (int n = m; n <= degree_; ++n, ++index) {
                sums_[index] += q * sectoral;
                previous = std::exchange(q, steps_[index].a * p.z * q - steps_[index].b * r_squared * previous);
            }
            sectoral = order_steps_[m] * sectoral * physics::Complex<double>{p.x, -p.y};
        }
    }

    /// −U/4π. With `cones`, each point represents the cone from the centre to it, where the mean of rⁿ is 3/(n + 3).
    [[nodiscard]] SolidHarmonics potential(bool cones = false) const {
        SolidHarmonics result(false);
        std::size_t index = 0;
        for (int m = 0; m <= highest_order_; ++m) {
            for (int n = m; n <= degree_; ++n, ++index) {
                const double factor = (m > 0 ? 2 : 1) * (cones ? 3.0 / (n + 3) : 1) / (-4 * pi);
                result.add(n, m, factor * std::complex(sums_[index].re, sums_[index].im));
            }
        }
        return result;
    }

private:
    BoundingSphere ball_;
    int degree_;
    int highest_order_;
    std::vector<double> order_steps_;
    std::vector<DegreeStep> steps_;
    std::vector<physics::Complex<double>> sums_;
};

/// −U/4π of each shape.
template <class Shape>
SolidHarmonics volume_potential(const Shape& shape, const BoundingSphere& ball, const FieldModel& model) {
    Moments moments(ball, false);
    moments.rule().over_volume(shape, model, [&](const Vec3& point, double volume) { moments.add(point, volume); });
    return moments.potential();
}

SolidHarmonics volume_potential(const magnetic::Tube& tube, const BoundingSphere& ball, const FieldModel&) {
    Moments moments(ball, true);
    moments.rule().over_section(tube.section, [&](double rho, double z, double area) {
        moments.add({rho, 0, z}, 2 * pi * area);
    });
    return moments.potential();
}

/// A winding has the field of a magnet polarized along z, with J(ρ) = μ0 × (the current outside ρ) / height.
SolidHarmonics volume_potential(const magnetic::Winding& winding, const BoundingSphere& ball, const FieldModel&) {
    Moments moments(ball, true);
    const magnetic::Section& section = winding.section;
    const auto add = [&](double rho, double z, double area) {
        moments.add({rho, 0, z}, 2 * pi * area * (section.outer_radius - std::max(rho, section.inner_radius)));
    };
    moments.rule().over_section({0, section.inner_radius, section.half_height}, add);
    moments.rule().over_section(section, add);
    return moments.potential();
}

SolidHarmonics volume_potential(const magnetic::Polyhedron& body, const BoundingSphere& ball, const FieldModel& model) {
    Moments moments(ball, false);
    for_each_cone(body, model, ball.centre, [&](const Vec3& a, const Vec3& b, const Vec3& c, double volume) {
        moments.rule().over_triangle(a, b, c,
                                     [&](const Vec3& point, double share) { moments.add(point, volume * share); });
    });
    return moments.potential(true);
}

/// Numbers that are equal for bodies of one kind if their shapes are.
using ShapeKey = std::array<double, 6>;

ShapeKey shape_key(const magnetic::Box& box) { return {box.half_size.x, box.half_size.y, box.half_size.z}; }
ShapeKey shape_key(const magnetic::Polyhedron& body) { return {static_cast<double>(body.first_edge)}; }

template <class Round>
ShapeKey shape_key(const Round& shape) {
    ShapeKey key{shape.section.inner_radius, shape.section.outer_radius, shape.section.half_height};
    if constexpr (requires { shape.span; })
        key = {key[0], key[1], key[2], shape.from.cosine, shape.from.sine, shape.span};
    return key;
}

/// A polarization as a factor and a direction. The direction is rounded, so that copies of any strength share it.
std::pair<double, std::array<double, 3>> factor_and_direction(const Vec3& j) {
    const double largest = std::max({j.x, j.y, j.z}, [](double a, double b) { return std::abs(a) < std::abs(b); });
    const auto rounded = [&](double part) { return largest == 0 ? 0 : std::round(part / largest * 0x1p46) * 0x1p-46; };
    return {largest, {rounded(j.x), rounded(j.y), rounded(j.z)}};
}

/// Gives series to the bodies of one kind. Like bodies share their moments and, if polarized alike, their series.
template <class Shape>
class FarFields {
public:
    explicit FarFields(FieldModel& model) : model_(model) {}

    bool expand_if_far(magnetic::Placed<magnetic::Body<Shape>>& placed, const geometry::Extent& points) {
        magnetic::Body<Shape>& body = placed.shape;
        if (body.far_squared < magnetic::infinity) return false;
        const auto [entry, is_new] = known_.try_emplace(shape_key(body.shape));
        Known& known = entry->second;
        if (is_new) known.ball = bounding_sphere(body.shape, model_);
        const double distance = switch_distance(known.ball);
        const Vec3 centre = world_point(placed.frame, known.ball.centre);
        const Vec3 below = centre - points.least;
        const Vec3 above = points.most - centre;
        const Vec3 farthest{std::max(below.x, above.x), std::max(below.y, above.y), std::max(below.z, above.z)};
        if (norm(farthest) < distance) return false;

        if (!known.potential) known.potential = volume_potential(body.shape, known.ball, model_);
        const auto [factor, direction] = factor_and_direction(magnetic::polarization_of(body.shape));
        if (!known.series.contains(direction)) known.series[direction] = append_series(known, direction);
        std::tie(body.multipoles, body.further) = known.series[direction];
        body.scale = factor;
        body.centre = known.ball.centre;
        body.far_squared = distance * distance;
        if (known_.size() > most_known) known_.clear();
        return true;
    }

private:
    static constexpr std::size_t most_known = 4096;

    using SeriesAndFurther = std::pair<magnetic::Series, std::size_t>;

    struct Known {
        BoundingSphere ball;
        std::optional<SolidHarmonics> potential;
        std::optional<magnetic::Series> normal_potential;
        std::map<std::array<double, 3>, SeriesAndFurther> series;
    };

    SeriesAndFurther append_series(Known& known, const std::array<double, 3>& direction) {
        const double radius = known.ball.radius;
        const SolidHarmonics potential = known.potential->derivative({direction[0], direction[1], direction[2]});
        const SeriesAndFurther result{potential.append_field(radius, model_), model_.further_series.size()};
        if (model_.has_far_potentials && !known.normal_potential) {
            known.normal_potential =
                known.potential->by_degree([&](int) { return -radius; }).append_field(radius, model_);
        }
        if (model_.has_far_potentials || model_.has_far_gradient) {
            model_.further_series.push_back(known.normal_potential.value_or(magnetic::Series{}));
        }
        for (const Vec3& step : {Vec3{1 / radius, 0, 0}, Vec3{0, 1 / radius, 0}}) {
            if (model_.has_far_gradient)
                model_.further_series.push_back(potential.derivative(step).append_field(radius, model_));
        }
        return result;
    }

    FieldModel& model_;
    std::map<ShapeKey, Known> known_;
};

template <class Model, class Use>
void for_each_body_kind(Model& model, const Use& use) {
    for_each_kind(model.placed, [&](auto& records, std::size_t) {
        if constexpr (requires { records[0].shape.multipoles; }) use(records);
    });
}

void forget_multipoles(FieldModel& model) {
    for_each_body_kind(model, [](auto& bodies) {
        for (auto& body : bodies) body.shape = {body.shape.shape};
    });
    model.orders.clear();
    model.terms.clear();
    model.further_series.clear();
}

}  // namespace

std::array<double, 3> closed_form_rounding(const FieldModel& model, double reach) {
    // The terms that cancel are as large as the polarization.
    double squares = 0;
    double squares_over_area = 0;
    for_each_body_kind(model, [&](const auto& bodies) {
        for (const auto& body : bodies) {
            const auto& shape = shape_of(body);
            const double radius = bounding_sphere(shape, model).radius;
            const double j =
                norm(magnetic::polarization_of(shape)) * (is_magnet<std::decay_t<decltype(body)>> ? 1 : reach);
            squares += j * j;
            squares_over_area += j * j / (radius * radius);
        }
    });
    return {1e-15 * std::sqrt(squares) * reach, 1e-15 * std::sqrt(squares), 1e-15 * std::sqrt(squares_over_area)};
}

void add_multipoles(FieldModel& model, const FieldTargets& targets) {
    const bool wants_gradient = !targets.gradient.empty();
    const bool wants_potentials = !targets.a.empty() || !targets.v.empty();
    if ((wants_gradient && !model.has_far_gradient) || (wants_potentials && !model.has_far_potentials)) {
        forget_multipoles(model);
        model.has_far_gradient |= wants_gradient;
        model.has_far_potentials |= wants_potentials;
        ++model.revision;
    }
    std::optional<geometry::Extent> points;
    for_each_body_kind(model, [&]<class Shape>(std::vector<magnetic::Placed<magnetic::Body<Shape>>>& bodies) {
        if (!points && !bodies.empty()) points = geometry::extent_around(targets.points);
        FarFields<Shape> far_fields(model);
        for (auto& body : bodies) model.revision += far_fields.expand_if_far(body, *points) ? 1 : 0;
    });
}

}  // namespace fieldsweep::field

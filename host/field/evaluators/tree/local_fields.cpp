#include "host/field/evaluators/tree/local_fields.hpp"

#include <algorithm>

namespace fieldsweep::field {

void add_local_field(const SourceTree& sources, const Expansions& locals, std::size_t box, const FieldTargets& targets,
                     const Workers& workers) {
    // The series are those of B, of ∂B/∂x and ∂B/∂y if they are wanted, and of the potentials.
    const std::size_t size = locals.size();
    const Channels& channels = sources.channels();
    const std::size_t first_potential = targets.gradient.empty() ? 3 : 9;
    std::vector<double> coefficients((first_potential + channels.count()) * size);
    const auto series = [&](std::size_t index) { return &coefficients[index * size]; };
    for (std::size_t channel = 0; channel < channels.count(); ++channel) {
        const double* from = locals.of(box) + channel * size;
        double* to = series(first_potential + channel);
        std::transform(from, from + size, to, [](double value) { return 2 * value; });  // ε is 2 but for m = 0
        for (int n = 0; n <= locals.order; ++n) to[magnetic::real_part(n, 0)] /= 2;
    }

    const magnetic::ExpansionSphere& sphere = locals.spheres[box];
    const auto differentiate = [&](int axis, double sign, std::size_t from, std::size_t to) {
        sources.derivatives().add_derivative(axis, sign / sphere.radius, series(from), series(to));
    };
    for (int i = 0; i < 3; ++i) {
        if (channels.a) {
            differentiate((i + 1) % 3, 1, first_potential + (i + 2) % 3, i);
            differentiate((i + 2) % 3, -1, first_potential + (i + 1) % 3, i);
        } else {
            differentiate(i, -1, first_potential, i);
        }
        for (int axis = 0; axis < 2 && !targets.gradient.empty(); ++axis) differentiate(axis, 1, i, 3 + 3 * axis + i);
    }

    std::vector<Vec3> points(targets.size());
    for (std::size_t i = 0; i < points.size(); ++i)
        points[i] = (1 / sphere.radius) * (targets.points[i] - sphere.centre);
    const std::size_t count = first_potential + (targets.a.empty() && targets.v.empty() ? 0 : channels.count());
    std::vector<double> values(count * points.size());
    workers.tree.evaluate(sources.matrices(), points, coefficients.data(), values);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double* own = &values[i * count];
        const auto vector = [&](std::size_t first) { return Vec3{own[first], own[first + 1], own[first + 2]}; };
        if (!targets.b.empty()) targets.b[i] += vector(0);
        if (!targets.gradient.empty()) targets.add(i, magnetic::harmonic_gradient(vector(3), vector(6)));
        if (!targets.a.empty()) targets.a[i] += vector(first_potential);
        if (!targets.v.empty()) targets.v[i] += own[first_potential + channels.of_v()];
    }
}

}  // namespace fieldsweep::field

#include "host/field/sources/derived_series.hpp"

#include "host/field/sources/models.hpp"

namespace fieldsweep::field {
namespace {

void derive_copy(const Harmonics& harmonics, const geometry::RigidMotion& motion, double scale,
                 const WantedSums& wanted, std::vector<DerivedSeries>& derived) {
    using Gives = DerivedSeries::Gives;
    const SolidHarmonics potential(harmonics);
    const auto add = [&](Gives gives, const SolidHarmonics& own) {
        derived.push_back({series_model(own, harmonics.radius, frame_of(motion)), gives});
    };
    if (wanted.gradient) {
        add(Gives::along_x, potential.derivative(motion.turn_back({scale / harmonics.radius, 0, 0})));
        add(Gives::along_y, potential.derivative(motion.turn_back({0, scale / harmonics.radius, 0})));
    }

    // Vₙ is homogeneous of degree k in r, so r·Bₙ = −k Vₙ, and ∇ × (r × Bₙ) = −(k + 1) Bₙ.
    const bool is_external = harmonics.kind == Harmonics::Kind::external;
    const auto divided_by_power_plus = [&](int offset) {
        return potential.by_degree([&](int n) {
            const int divisor = (is_external ? n : -n - 1) + offset;
            return divisor == 0 ? 0 : -scale / divisor;
        });
    };
    if (wanted.a) add(Gives::a, divided_by_power_plus(1));
    if (!wanted.v) return;
    add(Gives::v, divided_by_power_plus(0));
    for (const Harmonics::Term& term : harmonics.terms) {
        if (!is_external || term.n != 0) continue;
        derived.back().constant += scale * harmonics.radius * over_schmidt(harmonics.normalization, 0) * term.g;
    }
}

}  // namespace

void DerivedSeries::add_to(const FieldTargets& targets, std::span<const Vec3> field) const {
    const Vec3 centre = lone_series(model)->frame.origin;
    for (std::size_t i = 0; i < field.size(); ++i) {
        const Vec3& f = field[i];
        if (gives == Gives::a) {
            targets.a[i] += cross(targets.points[i] - centre, f);
        } else if (gives == Gives::v) {
            targets.v[i] += dot(targets.points[i] - centre, f) + constant;
        } else if (gives == Gives::along_x) {  // the gradient is symmetric and has no trace
            targets.add(i, magnetic::Gradient<double>{f, {}, {f.z, 0, -f.x}});
        } else {
            targets.add(i, magnetic::Gradient<double>{{}, f, {0, f.z, -f.y}});
        }
    }
}

std::vector<DerivedSeries> derive_series(std::span<const FieldSource> sources, const WantedSums& wanted) {
    std::vector<DerivedSeries> derived;
    if (!wanted.gradient && !wanted.a && !wanted.v) return derived;
    for (const FieldSource& source : sources) {
        const auto* harmonics = std::get_if<Harmonics>(&source.shape);
        if (harmonics == nullptr) continue;
        geometry::for_each_copy(source, [&](const geometry::RigidMotion& motion, double scale) {
            derive_copy(*harmonics, motion, scale, wanted, derived);
        });
    }
    return derived;
}

}  // namespace fieldsweep::field

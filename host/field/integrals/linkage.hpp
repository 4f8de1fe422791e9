#pragma once

// The flux linkage ∮ A·dl of conductors with other sources, and with themselves.

#include <optional>

#include "host/field/integrals/patch_integrals.hpp"
#include "host/field/integrals/poses.hpp"

namespace fieldsweep::field {

using Linkage = Estimate<1>;

class LinkageIntegrals {
public:
    /// The arguments must outlive it. All its fields share `devices`, and add to `summary`.
    LinkageIntegrals(double tolerance, const FieldSolver& solver, FieldDevices& devices, FieldSummary& summary,
                     const Execution& execution)
        : tolerance_(tolerance), solver_(solver), devices_(devices), summary_(summary), execution_(execution) {}

    /// Of each of `count` sets of patches with `field`.
    [[nodiscard]] std::vector<Linkage> with(FieldSide& field, std::size_t count,
                                            const std::function<std::vector<Patch>(std::size_t)>& patches_of_set,
                                            bool is_axisymmetric = false);

    /// The self inductance of conductors in series, unless a filament among them has no radius. Throws InputError if
    /// two of them coincide.
    [[nodiscard]] std::optional<Linkage> self(std::span<const FieldSource> conductors);

private:
    /// Of one conductor with itself, summed over its copies.
    [[nodiscard]] Linkage alone(const FieldSource& conductor);

    /// The same for one that has no copies, with `softening` added to each squared distance.
    [[nodiscard]] Linkage softened(const FieldSource& conductor, double softening);

    /// The sum over all pairs of different conductors, each of which has at most one copy.
    [[nodiscard]] Linkage between(std::span<const FieldSource> singles);

    double tolerance_;
    FieldSolver solver_;
    FieldDevices& devices_;
    FieldSummary& summary_;
    const Execution& execution_;
};

/// Throws InputError at `location` if a filament of `other`, after `motion`, runs along one of `side`.
void refuse_coincidence(const FieldSide& side, const FieldSide& other, const geometry::RigidMotion& motion,
                        const Location& location, const std::function<std::string()>& which);

}  // namespace fieldsweep::field

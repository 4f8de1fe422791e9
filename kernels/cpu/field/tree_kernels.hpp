#pragma once

// The expansions of the fast multipole method on SIMD lanes. Each function runs on the calling thread.

#include <span>

#include "kernels/cpu/dispatch.hpp"
#include "kernels/field/tree_work.hpp"

namespace fieldsweep::cpu {

struct TreeKernels {
    /// Adds Σ q Yₙₘ to an expansion for each channel. `charges` has that many for each of `points`, which are in units
    /// of the expansion's radius and from its centre.
    void (*expand)(const TranslationMatrices& matrices, std::span<const Vec3> points, std::span<const double> charges,
                   double* expansions);

    /// The transpose: writes Σ (coefficient × part of Yₙₘ) of each channel at each point to `values`.
    void (*evaluate)(const TranslationMatrices& matrices, std::span<const Vec3> points, const double* expansions,
                     std::span<double> values);

    /// Adds the translated expansions to `to`, which may be `from`. Neighbours in the list may share the higher order.
    void (*translate)(const TranslationMatrices& matrices, magnetic::TranslationKind kind,
                      std::span<const magnetic::Translation> list, const Expansions& from, Expansions& to);
};

FIELDSWEEP_DECLARE_KERNELS(TreeKernels, tree)

}  // namespace fieldsweep::cpu

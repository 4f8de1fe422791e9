#pragma once

// From the sums of the evaluators to the quantities that a map gives.

#include <vector>

#include "fieldsweep/field.hpp"
#include "kernels/field/evaluator.hpp"

namespace fieldsweep::field {

class BatchQuantities {
public:
    /// Throws InputError if such points cannot have these quantities.
    BatchQuantities(const FieldQuantities& quantities, Coordinates coordinates);

    [[nodiscard]] WantedSums sums() const;

    /// Sets the quantities of a batch that has its B and its local components. They are valid until the next call.
    void complete(FieldBatch& batch, const FieldTargets& sums);

private:
    FieldQuantities quantities_;
    std::vector<double> magnitude_;
    std::vector<GeomagneticAngles> angles_;
};

}  // namespace fieldsweep::field

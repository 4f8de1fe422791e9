#include "fieldsweep/error.hpp"
#include "kernels/field/gpu_sums.hpp"

namespace fieldsweep::gpu {

FieldRates measure_field_rates(const Gpu&) { throw DeviceError(survey().absence); }

std::unique_ptr<FieldEvaluator> make_direct_sums(const Gpu&, const FieldRates&, const FieldModel&,
                                                 const RoundedModel&) {
    throw DeviceError(survey().absence);
}

std::unique_ptr<TreeSums> make_tree_sums(const Gpu&, const FieldRates&, const FieldModel&) {
    throw DeviceError(survey().absence);
}

}  // namespace fieldsweep::gpu

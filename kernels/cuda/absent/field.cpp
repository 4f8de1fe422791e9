#include "fieldsweep/error.hpp"
#include "kernels/field_model.hpp"

namespace fieldsweep::gpu {

std::unique_ptr<LoadedField> load_field(const Card&, const FieldModel&) { throw DeviceError(survey().absence); }

}  // namespace fieldsweep::gpu

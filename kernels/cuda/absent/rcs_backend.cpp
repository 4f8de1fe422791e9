#include "kernels/rcs_backend.hpp"

#include "fieldsweep/error.hpp"
#include "kernels/gpu.hpp"

namespace fieldsweep::gpu {

std::unique_ptr<mom::Backend> make_rcs_backend(int /*card*/, std::size_t /*tile_size*/) {
    throw DeviceError(survey().absence);
}

}  // namespace fieldsweep::gpu

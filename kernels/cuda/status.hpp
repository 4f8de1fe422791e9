#pragma once

#include <cuda_runtime_api.h>

namespace fieldsweep::gpu {

/// Throws DeviceError, "GPU 0 failed while <doing>: <cause>", unless `status` is success.
void check(cudaError_t status, const char* doing);

}  // namespace fieldsweep::gpu

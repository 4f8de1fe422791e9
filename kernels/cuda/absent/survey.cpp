#include "kernels/gpu.hpp"

namespace fieldsweep::gpu {

Survey survey() { return {.absence = "this build has no CUDA; install the CUDA Toolkit and build again"}; }

}  // namespace fieldsweep::gpu

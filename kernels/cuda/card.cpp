#include "kernels/cuda/card.hpp"

#include <string>

#include "fieldsweep/error.hpp"
#include "kernels/cuda/status.hpp"

namespace fieldsweep::gpu {

Selection& selection() {
    thread_local Selection current;
    return current;
}

void check(cudaError_t status, const char* doing) {
    if (status == cudaSuccess) return;
    cudaGetLastError();  // or the next launch would report this error as its own
    std::string cause = cudaGetErrorString(status);
    if (status == cudaErrorLaunchTimeout) cause += "; the card drives a display, so use another or --device cpu";
    if (status == cudaErrorNoKernelImageForDevice) cause += "; add this card to FIELDSWEEP_CUDA_ARCHITECTURES";
    throw DeviceError("GPU " + std::to_string(selection().card) + " failed while " + doing + ": " + cause);
}

void select_gpu(int index) {
    selection() = {index};
    check(cudaSetDevice(index), "starting");
}

std::size_t free_memory() {
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "counting its memory");
    return free;
}

void allow_peer(int index) {
    if (index != selection().card && cudaDeviceEnablePeerAccess(index, 0) != cudaSuccess) cudaGetLastError();
}

}  // namespace fieldsweep::gpu

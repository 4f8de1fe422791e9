#include "kernels/cuda/buffer.hpp"

#include <limits>
#include <string>

#include "kernels/cuda/card.hpp"
#include "kernels/cuda/status.hpp"

namespace fieldsweep::gpu::memory {
namespace {

std::string megabytes(std::size_t bytes) { return std::to_string(bytes / 1'000'000) + " MB"; }

}  // namespace

void* allocate(std::size_t count, std::size_t element_bytes) {
    if (count == 0) return nullptr;
    constexpr std::size_t most = std::numeric_limits<std::size_t>::max();
    const std::size_t bytes = count > most / element_bytes ? most : count * element_bytes;
    void* device = nullptr;
    const cudaError_t status = cudaMalloc(&device, bytes);
    if (status == cudaErrorMemoryAllocation) {
        check(status, ("allocating " + megabytes(bytes) + " with " + megabytes(free_memory()) + " free").c_str());
    }
    check(status, "allocating memory");
    return device;
}

void release(void* device) noexcept {
    // It fails only on a card that has already failed, which an earlier call has reported.
    cudaFree(device);
}

void upload(void* device, const void* host, std::size_t bytes) {
    if (bytes > 0) check(cudaMemcpy(device, host, bytes, cudaMemcpyHostToDevice), "receiving data");
}

void download(void* host, const void* device, std::size_t bytes) {
    if (bytes > 0) check(cudaMemcpy(host, device, bytes, cudaMemcpyDeviceToHost), "computing or returning results");
}

void copy(void* to_device, const void* from_device, std::size_t bytes) {
    if (bytes > 0) check(cudaMemcpy(to_device, from_device, bytes, cudaMemcpyDeviceToDevice), "copying data");
}

void zero(void* device, std::size_t bytes) {
    if (bytes > 0) check(cudaMemset(device, 0, bytes), "clearing memory");
}

}  // namespace fieldsweep::gpu::memory

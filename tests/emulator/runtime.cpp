// The CUDA runtime, defined against its real header.

#include <cuda_runtime_api.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "tests/emulator/cards.hpp"

namespace emulator = fieldsweep::emulator;

namespace {

cudaError_t check_ordinal(const emulator::Call& call, int device) {
    if (device >= 0 && device < call.machine().cards) return cudaSuccess;
    return emulator::host_thread().last_error = cudaErrorInvalidDevice;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names are CUDA's

cudaError_t cudaGetLastError() { return std::exchange(emulator::host_thread().last_error, cudaSuccess); }

const char* cudaGetErrorString(cudaError_t error) {
    if (error == cudaErrorMemoryAllocation) return "out of memory";
    if (error == cudaErrorInvalidDevice) return "invalid device ordinal";
    if (error == cudaErrorLaunchTimeout) return "the launch timed out and was terminated";
    return "a failure planted in the emulator";
}

cudaError_t cudaDriverGetVersion(int* version) {
    *version = emulator::Call().machine().driver;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
    const emulator::Call call;
    if (const cudaError_t error = call.fails(cudaErrorInitializationError)) return error;
    *count = call.machine().cards;
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
    const emulator::Call call;
    if (const cudaError_t error = check_ordinal(call, device)) return error;
    emulator::host_thread().card = device;
    return call.fails(cudaErrorDevicesUnavailable);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
    const emulator::Call call;
    if (const cudaError_t error = check_ordinal(call, device)) return error;
    if (const cudaError_t error = call.fails(cudaErrorUnknown)) return error;
    *properties = {};
    std::snprintf(properties->name, sizeof properties->name, "emulated GPU");
    properties->major = 8;
    properties->multiProcessorCount = 100;
    properties->totalGlobalMem = call.machine().memory;
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
    const emulator::Call call;
    if (const cudaError_t error = check_ordinal(call, device)) return error;
    if (const cudaError_t error = call.fails(cudaErrorUnknown)) return error;
    if (attribute == cudaDevAttrClockRate) {
        *value = 1'400'000;
    } else if (attribute == cudaDevAttrSingleToDoublePrecisionPerfRatio) {
        *value = 2;
    } else if (attribute == cudaDevAttrKernelExecTimeout) {
        *value = 0;
    } else {
        throw emulator::Fault("this attribute is not emulated");
    }
    return cudaSuccess;
}

cudaError_t cudaDeviceSynchronize() { return emulator::Call().fails(cudaErrorLaunchFailure); }

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
    const emulator::Call call;
    if (const cudaError_t error = call.fails(cudaErrorUnknown)) return error;
    *free = call.card().free_bytes();
    *total = call.machine().memory;
    return cudaSuccess;
}

cudaError_t cudaMalloc(void** pointer, size_t bytes) {
    const emulator::Call call;
    if (const cudaError_t error = call.fails(cudaErrorMemoryAllocation)) return error;
    if (bytes > call.card().free_bytes()) return emulator::host_thread().last_error = cudaErrorMemoryAllocation;
    *pointer = call.card().allocations.emplace_back(bytes).data();
    return cudaSuccess;
}

/// As on real cards, any thread may free any card's memory.
cudaError_t cudaFree(void* pointer) {
    if (pointer == nullptr) return cudaSuccess;
    const emulator::Call call;
    for (emulator::EmulatedCard& card : call.cards()) {
        if (card.allocations.remove_if([&](const auto& held) { return held.data() == pointer; }) > 0)
            return cudaSuccess;
    }
    throw emulator::Fault("cudaFree was given a pointer that is not allocated");
}

cudaError_t cudaMemcpy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
    const emulator::Call call;
    if (const cudaError_t error = call.fails(cudaErrorLaunchFailure)) return error;
    const auto apart = reinterpret_cast<std::intptr_t>(to) - reinterpret_cast<std::intptr_t>(from);
    if (static_cast<std::size_t>(std::abs(apart)) < bytes) throw emulator::Fault("the two sides of a copy overlap");
    if (kind == cudaMemcpyHostToDevice) {
        emulator::require_host(from, "the source of an upload");
    } else {
        call.card().find(from, bytes, "the source of a copy");
    }
    if (kind == cudaMemcpyDeviceToHost) {
        emulator::require_host(to, "the target of a download");
    } else {
        call.card().find(to, bytes, "the target of a copy").mark_written(to, bytes);
    }
    const emulator::Unlocked memory(call.card());
    std::memcpy(to, from, bytes);
    return cudaSuccess;
}

cudaError_t cudaMemset(void* to, int value, size_t bytes) {
    const emulator::Call call;
    if (const cudaError_t error = call.fails(cudaErrorLaunchFailure)) return error;
    call.card().find(to, bytes, "the target of cudaMemset").mark_written(to, bytes);
    const emulator::Unlocked memory(call.card());
    std::memset(to, value, bytes);
    return cudaSuccess;
}

// NOLINTEND(readability-identifier-naming)

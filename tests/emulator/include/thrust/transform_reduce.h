#pragma once

#include <numeric>

#include "tests/emulator/cards.hpp"
#include "thrust/execution_policy.h"
#include "thrust/system_error.h"

namespace thrust {

template <class T, class Transform, class Result, class Combine>
Result transform_reduce(DevicePolicy, const T* first, const T* last, Transform transform, Result start,
                        Combine combine) {
    const fieldsweep::emulator::Call call;
    if (const cudaError_t error = call.fails(cudaErrorLaunchFailure))
        throw system_error(error, std::generic_category());
    if (first != last) call.card().find(first, (last - first) * sizeof(T), "the range of a reduction");
    const fieldsweep::emulator::Unlocked memory(call.card());
    return std::transform_reduce(first, last, start, combine, transform);
}

}  // namespace thrust

#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace fieldsweep::field {

/// Empties `values` and makes room for `count` of them, in huge pages if the system has any. Touching a large table
/// for the first time otherwise takes longer than filling it.
template <class T>
void reserve_huge(std::vector<T>& values, std::size_t count) {
    values.clear();
    if (count <= values.capacity()) return;
    values.shrink_to_fit();
    values.reserve(count);
#ifdef MADV_HUGEPAGE
    constexpr std::size_t page = std::size_t{2} << 20;
    void* start = values.data();
    std::size_t bytes = count * sizeof(T);
    if (std::align(page, page, start, bytes)) madvise(start, bytes / page * page, MADV_HUGEPAGE);
#endif
}

}  // namespace fieldsweep::field

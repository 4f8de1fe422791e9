#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>

namespace fieldsweep::cpu {

/// Uninitialised memory, in huge pages where the system has them: a matrix then costs 500 times fewer page faults.
template <class T>
class LargeArray {
public:
    explicit LargeArray(std::size_t count) {
        constexpr std::size_t huge_page = std::size_t{2} << 20;
        const std::size_t alignment = count * sizeof(T) < huge_page ? 64 : huge_page;
        const std::size_t bytes = (count * sizeof(T) / alignment + 1) * alignment;
        values_.reset(static_cast<T*>(std::aligned_alloc(alignment, bytes)));
        if (!values_) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        if (alignment == huge_page) madvise(values_.get(), bytes, MADV_HUGEPAGE);
#endif
    }

    [[nodiscard]] T* data() const { return values_.get(); }

private:
    struct Free {
        void operator()(T* values) const { std::free(values); }
    };
    std::unique_ptr<T, Free> values_;
};

}  // namespace fieldsweep::cpu

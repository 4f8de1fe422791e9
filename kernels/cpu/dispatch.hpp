#pragma once

// A file in kernels/cpu/simd is compiled once for each instruction set, and exports one table of functions:
//
//     FIELDSWEEP_DECLARE_KERNELS(RcsKernels, rcs)                     in a header; then rcs_kernels(set) gives the
//     table RcsKernels FIELDSWEEP_KERNELS(rcs)() { return {...}; }          in kernels/cpu/simd/rcs.cpp
//
// Such a file must have no global that needs a constructor, which would run on every processor.

#include "fieldsweep/execution.hpp"

#define FIELDSWEEP_JOIN_EXPANDED(name, set) name##_kernels_##set
#define FIELDSWEEP_JOIN(name, set) FIELDSWEEP_JOIN_EXPANDED(name, set)
#define FIELDSWEEP_KERNELS(name) FIELDSWEEP_JOIN(name, FIELDSWEEP_INSTRUCTION_SET)

#if defined(__x86_64__) && !defined(FIELDSWEEP_ONE_INSTRUCTION_SET)
#define FIELDSWEEP_DECLARE_KERNELS(Table, name)                            \
    Table name##_kernels_baseline();                                       \
    Table name##_kernels_avx2();                                           \
    Table name##_kernels_avx512();                                         \
    inline Table name##_kernels(InstructionSet allowed) {                  \
        const InstructionSet set = usable_instruction_set(allowed);        \
        if (set == InstructionSet::avx512) return name##_kernels_avx512(); \
        if (set == InstructionSet::avx2) return name##_kernels_avx2();     \
        return name##_kernels_baseline();                                  \
    }
#else
#define FIELDSWEEP_DECLARE_KERNELS(Table, name) \
    Table name##_kernels_baseline();            \
    inline Table name##_kernels(InstructionSet) { return name##_kernels_baseline(); }
#endif

namespace fieldsweep::cpu {

/// The widest set, up to `allowed`, that this processor has.
[[nodiscard]] InstructionSet usable_instruction_set(InstructionSet allowed);

/// "avx512", "avx2", "sse2" or, on other processors, "baseline".
[[nodiscard]] const char* instruction_set_name(InstructionSet set);

}  // namespace fieldsweep::cpu

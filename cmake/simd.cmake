# Each file in kernels/cpu/simd is compiled once for each instruction set. The linker would be free to hand the
# AVX-512 copy of any inline function to baseline code, so every symbol but the file's entry is made local.

if(FIELDSWEEP_SANITIZE)
    # Once, for this machine, and without the checks that would keep every lane in memory: with them a file takes
    # many minutes to compile. Accesses out of bounds and overflows are still caught.
    set(fieldsweep_instruction_sets baseline)
    set(fieldsweep_flags_baseline -march=native)
    set(fieldsweep_fewer_checks -U_GLIBCXX_ASSERTIONS -fno-sanitize-address-use-after-scope
                                -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr)
    add_compile_definitions(FIELDSWEEP_ONE_INSTRUCTION_SET)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(fieldsweep_instruction_sets baseline avx2 avx512)
else()
    set(fieldsweep_instruction_sets baseline)
endif()
set(fieldsweep_flags_avx2 -march=x86-64-v3)
set(fieldsweep_flags_avx512 -march=x86-64-v4 -mprefer-vector-width=512)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # On x86 GCC leaves independent chains one after another, and they are longer than the processor looks ahead.
    list(APPEND fieldsweep_flags_avx2 -fschedule-insns -fsched-pressure)
    list(APPEND fieldsweep_flags_avx512 -fschedule-insns -fsched-pressure)
endif()

# LLD, which CMake picks for Clang, may lack the option below. A cross linker is named for its target.
find_program(FIELDSWEEP_GNU_LD NAMES ${CMAKE_LIBRARY_ARCHITECTURE}-ld.bfd ld.bfd ld REQUIRED)

# Compiles the kernels of `set` as `target`, with the flags that follow, and sets `result` to the isolated object.
function(fieldsweep_isolate_simd target set result)
    file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/cpu/simd/*.cpp)
    set(object ${CMAKE_CURRENT_BINARY_DIR}/simd_${set}.o)
    add_library(${target} OBJECT ${sources})
    fieldsweep_compile(${target})
    target_compile_definitions(${target} PRIVATE FIELDSWEEP_INSTRUCTION_SET=${set})
    target_compile_options(${target} PRIVATE ${ARGN} -ffp-contract=fast -fopenmp-simd -Wno-psabi
                                             $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
    add_custom_command(
        OUTPUT ${object}
        COMMAND ${FIELDSWEEP_GNU_LD} -r --force-group-allocation -o ${object} $<TARGET_OBJECTS:${target}>
        COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=*kernels_${set}* ${object}
        DEPENDS ${target} $<TARGET_OBJECTS:${target}>
        COMMENT "Isolating the ${set} kernels"
        COMMAND_EXPAND_LISTS VERBATIM)
    set(${result} ${object} PARENT_SCOPE)
endfunction()

# Adds the isolated objects to `module`, and lists them in its property FIELDSWEEP_SIMD_OBJECTS.
function(fieldsweep_add_simd module)
    file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/cpu/simd/*.cpp)
    if(FIELDSWEEP_SANITIZE)
        set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${fieldsweep_fewer_checks}")
    elseif(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
        # Matrix products fill every register, so interleaving would spill their sums.
        set(folder ${PROJECT_SOURCE_DIR}/kernels/cpu/simd)
        set_source_files_properties(${folder}/cholesky.cpp ${folder}/algebra.cpp PROPERTIES COMPILE_OPTIONS -fno-schedule-insns)
    endif()
    foreach(set IN LISTS fieldsweep_instruction_sets)
        fieldsweep_isolate_simd(fieldsweep_simd_${set} ${set} object ${fieldsweep_flags_${set}})
        target_sources(${module} PRIVATE ${object})
        set_property(TARGET ${module} APPEND PROPERTY FIELDSWEEP_SIMD_OBJECTS ${object})
    endforeach()
endfunction()

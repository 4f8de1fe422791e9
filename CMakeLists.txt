cmake_minimum_required(VERSION 3.22)
project(fieldsweep VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Radar cross sections and magnetic field maps on CPUs and GPUs")

option(FIELDSWEEP_TESTS "Build the tests, the examples and the benchmarks" OFF)
option(FIELDSWEEP_PYTHON "Build the Python package; pip turns it on" OFF)
option(FIELDSWEEP_WERROR "Treat compiler warnings as errors" OFF)
option(FIELDSWEEP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(FIELDSWEEP_FUZZ "Build the libFuzzer programs; needs Clang" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(NOT PROJECT_IS_TOP_LEVEL)
    add_compile_options($<$<CONFIG:>:-O3>)  # a project that fetches this one and names no build type still gets speed
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/dependencies.cmake)
include(cmake/modules.cmake)
include(cmake/notices.cmake)
include(cmake/simd.cmake)
include(cmake/cuda.cmake)

add_subdirectory(kernels)
add_subdirectory(host)

if(FIELDSWEEP_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(examples)
    add_subdirectory(benchmarks)
endif()
if(FIELDSWEEP_FUZZ)
    add_subdirectory(tests/fuzz/libfuzzer)
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
    include(cmake/package.cmake)
endif()

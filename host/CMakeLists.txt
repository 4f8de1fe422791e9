fieldsweep_module(runtime runtime fieldsweep_cpu fmt::fmt)
fieldsweep_module(geometry geometry fmt::fmt)
fieldsweep_module(linalg linalg fieldsweep_geometry fieldsweep_runtime)
fieldsweep_module(mom mom fieldsweep_linalg)
fieldsweep_module(rcs rcs fieldsweep_mom fieldsweep_runtime Eigen3::Eigen)
fieldsweep_module(field field fieldsweep_geometry fieldsweep_runtime Eigen3::Eigen Boost::headers)
fieldsweep_module(fem fem fmt::fmt Eigen3::Eigen OpenMP::OpenMP_CXX)
fieldsweep_module(machines machines fieldsweep_field fieldsweep_fem Boost::headers)
fieldsweep_module(io io fieldsweep_geometry tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json muparser::muparser
                  OpenMP::OpenMP_CXX)
fieldsweep_compile_quickly(io/json.cpp)
set_source_files_properties(io/meshes/gltf.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O1)
target_include_directories(fieldsweep_io SYSTEM PRIVATE ${FIELDSWEEP_STB_DIR})
set_source_files_properties(io/pictures/stb.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O1
                            COMPILE_DEFINITIONS FIELDSWEEP_FONT_FILE="${FIELDSWEEP_FONT}")
fieldsweep_module(commands commands fieldsweep_io fieldsweep_rcs fieldsweep_machines)

# Every module but the GPU's. A program adds fieldsweep_gpu after it, or the emulator in its place.
add_library(fieldsweep_host INTERFACE)
target_link_libraries(fieldsweep_host INTERFACE fieldsweep_commands)

# The library for users. It is shared, so that their projects need none of our dependencies' headers, nor CUDA.
set(public_modules geometry rcs field machines io commands)
list(TRANSFORM public_modules REPLACE ".+" "$<TARGET_FILE:fieldsweep_\\0>")
file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/library.cpp CONTENT "")
add_library(fieldsweep SHARED ${CMAKE_CURRENT_BINARY_DIR}/library.cpp)
add_library(fieldsweep::fieldsweep ALIAS fieldsweep)
target_link_options(fieldsweep PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map
                    -Wl,--whole-archive ${public_modules} -Wl,--no-whole-archive)
if(NOT FIELDSWEEP_SANITIZE)  # Clang links the sanitizers' runtime into programs only
    target_link_options(fieldsweep PRIVATE LINKER:--no-undefined)
endif()
target_link_libraries(fieldsweep PUBLIC fieldsweep_api PRIVATE fieldsweep_host fieldsweep_gpu)
set_target_properties(fieldsweep PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(PROJECT_IS_TOP_LEVEL)
    add_subdirectory(cli)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
    add_subdirectory(mpi)
endif()
if(FIELDSWEEP_PYTHON)
    add_subdirectory(python)
endif()

# Higher levels would only lengthen the build of these.
fieldsweep_optimise_less(fieldsweep_commands -O1)
fieldsweep_optimise_less(fieldsweep_io -O2)
if(TARGET fieldsweep_cli)
    fieldsweep_optimise_less(fieldsweep_cli -O1)
endif()

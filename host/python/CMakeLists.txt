# The extension module fieldsweep._core. With the package's Python files it is staged in build/python, for PYTHONPATH.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
nanobind_add_module(fieldsweep_python STABLE_ABI NB_STATIC NB_SUPPRESS_WARNINGS NB_DOMAIN fieldsweep ${sources})
fieldsweep_compile(fieldsweep_python)
target_link_libraries(fieldsweep_python PRIVATE fieldsweep_cli fieldsweep_host fieldsweep_gpu)

# Only the module's entry is exported, so nothing of ours is exchanged for a like-named symbol of another package.
file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit__core; local: *; };\n")
target_link_options(fieldsweep_python PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)

set(staged ${PROJECT_BINARY_DIR}/python/fieldsweep)
set_target_properties(fieldsweep_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${staged})

if(SKBUILD)
    # dlopen() searches these for cuSOLVER. They are where NVIDIA's wheels for CUDA 13 and 12 put it.
    set_target_properties(fieldsweep_python PROPERTIES
                          INSTALL_RPATH "$ORIGIN/../nvidia/cu13/lib;$ORIGIN/../nvidia/cusolver/lib")
    install(TARGETS fieldsweep_python LIBRARY DESTINATION fieldsweep)
    fieldsweep_install_notices(${SKBUILD_METADATA_DIR}/licenses/notices ${FIELDSWEEP_BUNDLED_PACKAGES})
else()
    file(GLOB package_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/fieldsweep/*.*)
    file(MAKE_DIRECTORY ${staged})
    foreach(file IN LISTS package_files)
        cmake_path(GET file FILENAME name)
        file(CREATE_LINK ${file} ${staged}/${name} SYMBOLIC)
    endforeach()
endif()

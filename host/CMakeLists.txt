fieldsweep_room(runtime runtime fieldsweep_cpu fmt::fmt)
fieldsweep_room(geometry geometry fmt::fmt)
fieldsweep_room(rcs rcs fieldsweep_geometry fieldsweep_runtime Eigen3::Eigen)
fieldsweep_room(field field fieldsweep_geometry fieldsweep_runtime Eigen3::Eigen Boost::headers)
fieldsweep_room(fem fem fmt::fmt Eigen3::Eigen OpenMP::OpenMP_CXX)
fieldsweep_room(devices devices fieldsweep_field fieldsweep_fem Boost::headers)
fieldsweep_room(io io fieldsweep_geometry tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX)
fieldsweep_compile_quickly(io/json.cpp)
target_include_directories(fieldsweep_io SYSTEM PRIVATE ${FIELDSWEEP_STB_DIR})
set_source_files_properties(io/pictures/stb.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O1
                            COMPILE_DEFINITIONS FIELDSWEEP_FONT_FILE="${FIELDSWEEP_FONT}")

# Every room but the GPU's. A program adds fieldsweep_gpu after it, or the emulator in its place.
add_library(fieldsweep_host INTERFACE)
target_link_libraries(fieldsweep_host INTERFACE fieldsweep_io fieldsweep_rcs fieldsweep_devices)

add_library(fieldsweep INTERFACE)
add_library(fieldsweep::fieldsweep ALIAS fieldsweep)
target_link_libraries(fieldsweep INTERFACE fieldsweep_host fieldsweep_gpu)

add_subdirectory(cli)

find_package(doctest REQUIRED)

# Keeps a test that cannot be built here in ctest's list, as skipped.
function(fieldsweep_skipped_test name cause)
    add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "skipped: ${cause}")
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: ")
endfunction()

# Tests run the CUDA code on the emulator where it can be built.
set(tested_gpu fieldsweep_gpu)
add_subdirectory(emulator)
if(TARGET fieldsweep_gpu_emulated)
    set(tested_gpu fieldsweep_gpu_emulated)
    fieldsweep_program(fieldsweep_emulated fieldsweep-emulated ${PROJECT_SOURCE_DIR}/host/cli/main.cpp
                       fieldsweep_host fieldsweep_gpu_emulated)
endif()

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(fieldsweep_test_support STATIC ${support})
fieldsweep_compile(fieldsweep_test_support)
fieldsweep_optimise_less(fieldsweep_test_support -O1)
target_link_libraries(fieldsweep_test_support PUBLIC doctest::doctest fmt::fmt)
target_compile_definitions(fieldsweep_test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS
    FIELDSWEEP_SOURCE_DIR="${PROJECT_SOURCE_DIR}" FIELDSWEEP_BINARY_DIR="${PROJECT_BINARY_DIR}")

# Each folder with files named *_test.cpp is one test program, test_<folder>.
file(GLOB all_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM all_tests REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
list(REMOVE_ITEM folders emulator)
foreach(folder IN LISTS folders)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(test_${folder} ${sources})
    fieldsweep_compile(test_${folder})
    fieldsweep_optimise_less(test_${folder} -O1)
    target_link_libraries(test_${folder} PRIVATE fieldsweep_test_support fieldsweep_host ${tested_gpu})
    if(NOT folder STREQUAL rcs)
        add_test(NAME ${folder} COMMAND test_${folder} --test-suite-exclude=mpi)
    endif()
endforeach()

# test_rcs takes longer than all the others together, so it runs in parts, and they start first.
add_test(NAME rcs COMMAND test_rcs --test-suite-exclude=mpi --source-file-exclude=*/gpu_test.cpp,*/materials_test.cpp)
add_test(NAME rcs_gpu COMMAND test_rcs --source-file=*/gpu_test.cpp)
add_test(NAME rcs_materials COMMAND test_rcs --source-file=*/materials_test.cpp)
set_tests_properties(rcs rcs_gpu rcs_materials PROPERTIES COST 100)

foreach(folder rcs field)
    if(TARGET fieldsweep_mpi)
        add_test(NAME mpi_${folder} COMMAND test_${folder} --test-suite=mpi)
    else()
        fieldsweep_skipped_test(mpi_${folder} "MPI or ScaLAPACK was not found")
    endif()
endforeach()

add_subdirectory(avx512)

add_executable(program_0_1 compatibility/0.1/program.cpp)
fieldsweep_compile(program_0_1)
target_link_libraries(program_0_1 PRIVATE fieldsweep::fieldsweep)
add_test(NAME program_0_1 COMMAND program_0_1)

add_dependencies(test_cli fieldsweep_command)

find_package(Python3 REQUIRED)
add_custom_target(layers ALL Python3::Interpreter ${PROJECT_SOURCE_DIR}/scripts/lib/layers.py ${PROJECT_SOURCE_DIR}
                  COMMENT "Checking what includes what")
add_test(NAME other_programs COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/io/other_programs.py
                                     $<TARGET_FILE:fieldsweep_command>)

if(TARGET fieldsweep_python)
    add_test(NAME python COMMAND ${Python_EXECUTABLE} -m pytest -q WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(python PROPERTIES COST 50 ENVIRONMENT
                         "PYTHONPATH=${PROJECT_BINARY_DIR}/python;FIELDSWEEP_COMMAND=$<TARGET_FILE:fieldsweep_command>")
endif()

# A program that was not built is an empty argument.
add_test(NAME rcs_pairs COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/rcs/pairs.py $<TARGET_FILE:fieldsweep_command>
    "$<$<TARGET_EXISTS:fieldsweep_emulated>:${PROJECT_BINARY_DIR}/fieldsweep-emulated>"
    "$<$<TARGET_EXISTS:fieldsweep_mpi>:${PROJECT_BINARY_DIR}/fieldsweep-mpi>")
add_test(NAME coefficients COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/scripts/lib/coefficients.py --check ${PROJECT_SOURCE_DIR})
set_tests_properties(rcs_pairs coefficients PROPERTIES LABELS release)
if(TARGET fieldsweep_python)
    foreach(tutorial rcs magnets)
        add_test(NAME tutorial_${tutorial} COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/docs/tutorials.py
                                                   ${PROJECT_SOURCE_DIR}/docs/tutorial-${tutorial}.md ${PROJECT_BINARY_DIR})
        set_tests_properties(tutorial_${tutorial} PROPERTIES LABELS release PROCESSORS 2)
    endforeach()
endif()

add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check.sh ${PROJECT_BINARY_DIR})
set_tests_properties(package PROPERTIES LABELS release PROCESSORS 2)

add_test(NAME simd_isolation COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/kernels/simd_isolation.sh ${CMAKE_NM}
                                     "$<TARGET_PROPERTY:fieldsweep_cpu,FIELDSWEEP_SIMD_OBJECTS>" COMMAND_EXPAND_LISTS)

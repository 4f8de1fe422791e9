file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "main\\.cpp$")
add_library(fieldsweep_cli STATIC ${sources})
fieldsweep_compile(fieldsweep_cli)
target_link_libraries(fieldsweep_cli PUBLIC fieldsweep_host PRIVATE CLI11::CLI11)
fieldsweep_compile_quickly(arguments.cpp)

# fieldsweep_program(target name main_file library...) links the commands into the program build/<name>.
function(fieldsweep_program target name main_file)
    add_executable(${target} ${main_file})
    fieldsweep_compile(${target})
    target_link_libraries(${target} PRIVATE fieldsweep_cli ${ARGN})
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

fieldsweep_program(fieldsweep_command fieldsweep main.cpp fieldsweep_host fieldsweep_gpu)

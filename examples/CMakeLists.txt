# Each example program is built, and run as a test.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(example_${name} ${source})
    fieldsweep_compile(example_${name})
    target_link_libraries(example_${name} PRIVATE fieldsweep::fieldsweep)
    add_test(NAME example_${name} COMMAND example_${name})
endforeach()

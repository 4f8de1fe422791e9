# Each C++ file here is a program, bench_<name>, that a benchmark script runs. They are built on request.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
    fieldsweep_compile(bench_${name})
    target_link_libraries(bench_${name} PRIVATE fieldsweep_host fieldsweep_gpu)
endforeach()

fieldsweep_room(cpu cpu OpenMP::OpenMP_CXX LAPACK::LAPACK)
fieldsweep_add_simd(fieldsweep_cpu)

add_subdirectory(cuda)

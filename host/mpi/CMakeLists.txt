# build/fieldsweep-mpi, where Open MPI and ScaLAPACK are installed.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
find_library(FIELDSWEEP_SCALAPACK NAMES scalapack-openmpi scalapack)
if(NOT MPI_CXX_FOUND OR NOT FIELDSWEEP_SCALAPACK)
    message(STATUS "MPI or ScaLAPACK was not found, so there will be no fieldsweep-mpi")
    return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
fieldsweep_program(fieldsweep_mpi fieldsweep-mpi "${sources}" fieldsweep_host fieldsweep_gpu ${FIELDSWEEP_SCALAPACK}
                   MPI::MPI_CXX)

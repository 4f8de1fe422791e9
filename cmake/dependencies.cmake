# Every dependency is looked for before any is reported missing, so that one message names all the packages to install.

set(missing_packages)

# Notes the Debian package `package` as missing unless the variable `found` is true.
macro(fieldsweep_require found package)
    if(NOT ${found})
        list(APPEND missing_packages ${package})
    endif()
endmacro()

find_package(OpenMP QUIET COMPONENTS CXX)
fieldsweep_require(OpenMP_CXX_FOUND libomp-dev)
find_package(fmt QUIET)
fieldsweep_require(fmt_FOUND libfmt-dev)
find_package(tomlplusplus QUIET)
fieldsweep_require(tomlplusplus_FOUND libtomlplusplus-dev)
find_package(nlohmann_json QUIET)
fieldsweep_require(nlohmann_json_FOUND nlohmann-json3-dev)
find_package(muparser QUIET)
fieldsweep_require(muparser_FOUND libmuparser-dev)
find_package(Eigen3 QUIET NO_MODULE)
fieldsweep_require(Eigen3_FOUND libeigen3-dev)
find_package(Boost QUIET NO_MODULE)
fieldsweep_require(Boost_FOUND libboost-dev)

set(BLA_VENDOR OpenBLAS)
set(BLA_SIZEOF_INTEGER 4)  # as kernels/cpu/linalg/lapack.cpp declares them
find_package(LAPACK QUIET)
fieldsweep_require(LAPACK_FOUND libopenblas-openmp-dev)

# For pictures.
find_path(FIELDSWEEP_STB_DIR stb_truetype.h PATH_SUFFIXES stb)
fieldsweep_require(FIELDSWEEP_STB_DIR libstb-dev)
find_file(FIELDSWEEP_FONT DejaVuSans.ttf PATHS /usr/share/fonts /usr/local/share/fonts
          PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF truetype)
fieldsweep_require(FIELDSWEEP_FONT fonts-dejavu-core)

if(PROJECT_IS_TOP_LEVEL)
    find_package(CLI11 QUIET)
    fieldsweep_require(CLI11_FOUND libcli11-dev)
endif()
if(FIELDSWEEP_PYTHON)
    find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
    fieldsweep_require(Python_FOUND python3-dev)
endif()

if(missing_packages)
    list(JOIN missing_packages " " names)
    message(FATAL_ERROR "fieldsweep needs libraries that were not found. On Debian or Ubuntu, run\n"
                        "    sudo apt-get install ${names}\n"
                        "and elsewhere install their equivalents. Then build again.")
endif()

if(FIELDSWEEP_PYTHON)
    execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_folder
                    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(NOT nanobind_folder)
        message(FATAL_ERROR "The Python package needs nanobind; run ${Python_EXECUTABLE} -m pip install nanobind")
    endif()
    set(nanobind_DIR ${nanobind_folder})  # pip's build environment is in another place each time
    find_package(nanobind CONFIG REQUIRED)
endif()

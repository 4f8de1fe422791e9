# What is installed, and the archive and Debian package that `cpack` makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/fieldsweep)
install(TARGETS fieldsweep_command fieldsweep fieldsweep_api EXPORT fieldsweep_targets)
install(EXPORT fieldsweep_targets NAMESPACE fieldsweep:: FILE fieldsweepConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(fieldsweepConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/fieldsweepConfigVersion.cmake DESTINATION ${package_dir})

install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/fieldsweep PATTERN CMakeLists.txt EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC OPTIONAL)

fieldsweep_install_notices(${CMAKE_INSTALL_DOCDIR}/notices)

set(CPACK_GENERATOR TGZ DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The fieldsweep project")
set(CPACK_PACKAGE_DESCRIPTION "A command and a C++ library for the method of moments, for the fields of coils,
magnets and harmonic models, and for four magnetic devices.")
set(CPACK_PACKAGE_FILE_NAME fieldsweep-${PROJECT_VERSION}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# Any OpenBLAS would satisfy the linker, but only this one shares our threads.
set(CPACK_DEBIAN_PACKAGE_DEPENDS libopenblas0-openmp)
include(CPack)

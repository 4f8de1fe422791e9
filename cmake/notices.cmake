set(FIELDSWEEP_BUNDLED_PACKAGES "" CACHE STRING "Debian packages whose libraries a wheel will hold, for their notices")

# Installs in `folder` the notices of what is compiled in and of the further Debian packages, where the system has them.
function(fieldsweep_install_notices folder)
    foreach(package fonts-dejavu-core libcli11-dev nlohmann-json3-dev libeigen3-dev libfmt-dev libstb-dev ${ARGN})
        file(REAL_PATH /usr/share/doc/${package}/copyright notice)
        install(FILES ${notice} DESTINATION ${folder} RENAME ${package} OPTIONAL)
    endforeach()
endfunction()

# A project of a user's. It finds an installed fieldsweep, or fetches the repository at FIELDSWEEP_URL.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(FIELDSWEEP_URL)
    include(FetchContent)
    FetchContent_Declare(fieldsweep GIT_REPOSITORY ${FIELDSWEEP_URL} GIT_TAG ${FIELDSWEEP_COMMIT})
    FetchContent_MakeAvailable(fieldsweep)
else()
    find_package(fieldsweep 0.1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE fieldsweep::fieldsweep)

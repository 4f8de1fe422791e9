fieldsweep_room(gpu ${CMAKE_CURRENT_SOURCE_DIR})

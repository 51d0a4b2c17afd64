cmake_minimum_required(VERSION 3.16)
project(notes C)

option(WITH_HISTORY "Keep the earlier text of a note" ON)
option(WITH_UNDO "Take back the last change" OFF)
option(WITH_CHECKSUM "Guard each note with a checksum" ON)
set(STYLE plain CACHE STRING "How a note is shown")
set_property(CACHE STYLE PROPERTY STRINGS plain boxed)

configure_file(src/config.h.in config.h)

add_library(store STATIC src/store.c)
target_include_directories(store PUBLIC src ${PROJECT_BINARY_DIR})
if(WITH_CHECKSUM)
  target_sources(store PRIVATE src/checksum.c)
endif()

add_executable(notes src/main.c)
target_link_libraries(notes store)
if(STYLE STREQUAL "boxed")
  target_compile_definitions(notes PRIVATE BOXED)
endif()

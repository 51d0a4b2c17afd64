cmake_minimum_required(VERSION 3.20)

set(RECONFIGURE_LLVM_VERSION 19 CACHE STRING "Major version of LLVM and Clang to build against")
set(RECONFIGURE_LLVM_ROOT "/usr/lib/llvm-${RECONFIGURE_LLVM_VERSION}" CACHE PATH "Where that LLVM is installed")
if(NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX} AND EXISTS "${RECONFIGURE_LLVM_ROOT}/bin/clang++")
  set(CMAKE_C_COMPILER "${RECONFIGURE_LLVM_ROOT}/bin/clang")
  set(CMAKE_CXX_COMPILER "${RECONFIGURE_LLVM_ROOT}/bin/clang++")
endif()

project(clang-reconfigure VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Rewrites a C program with #ifdefs into one that picks its configuration at run time")
include(GNUInstallDirs)

option(RECONFIGURE_WERROR "Treat warnings as errors" OFF)
option(RECONFIGURE_TESTS "Build the tests" ON)
set(RECONFIGURE_SANITIZE "" CACHE STRING "As for -fsanitize: address,undefined or thread; add fuzzer-no-link to fuzz")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
if(NOT CMAKE_BUILD_TYPE)
  # Optimized, with assertions.
  add_compile_options(-O2)
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${CCACHE}")
endif()

find_package(LLVM REQUIRED CONFIG PATHS "${RECONFIGURE_LLVM_ROOT}/lib/cmake/llvm" NO_DEFAULT_PATH)
find_library(CLANG_CPP clang-cpp PATHS ${LLVM_LIBRARY_DIRS} NO_DEFAULT_PATH REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)
find_package(Threads REQUIRED)
# Debian's Python modules, such as Kconfiglib, are visible only to Debian's interpreter.
if(NOT Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

add_compile_options(-Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers
                    -fno-semantic-interposition "-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/="
                    $<$<BOOL:${RECONFIGURE_WERROR}>:-Werror>)
if(RECONFIGURE_SANITIZE)
  add_compile_options(-O1 -gline-tables-only -fno-omit-frame-pointer -fsanitize=${RECONFIGURE_SANITIZE}
                      -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${RECONFIGURE_SANITIZE})
endif()

# One library a stage, from every source in or below the stage's folder. Private headers are named from that folder.
function(add_stage name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*.cpp")
  add_library(Reconfigure${name} STATIC ${sources})
  # LLVM's headers take longer to compile than a stage's files do, so those are compiled in batches.
  set_target_properties(Reconfigure${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
  target_include_directories(Reconfigure${name} PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                                       "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  target_include_directories(Reconfigure${name} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  target_include_directories(Reconfigure${name} SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
  target_link_libraries(Reconfigure${name} PUBLIC ${ARGN} ${CLANG_CPP} LLVM Threads::Threads)
  target_compile_features(Reconfigure${name} INTERFACE cxx_std_20)
  set_target_properties(Reconfigure${name} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS Reconfigure${name} EXPORT Libraries)
endfunction()

add_subdirectory(lib)
add_subdirectory(tools)
include(cmake/Install.cmake)
if(RECONFIGURE_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()

find_package(GTest REQUIRED)

# One GoogleTest program for each folder of unit/, linked with the stage of that name.
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/unit" unit/*)
foreach(stage ${folders})
  file(GLOB sources CONFIGURE_DEPENDS unit/${stage}/*.cpp)
  add_executable(${stage}Tests ${sources})
  target_compile_options(${stage}Tests PRIVATE -O0)
  target_include_directories(${stage}Tests PRIVATE "${PROJECT_SOURCE_DIR}/lib/${stage}")
  target_link_libraries(${stage}Tests PRIVATE Reconfigure${stage} GTest::gtest_main)
  set_target_properties(${stage}Tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/unit")
  add_test(NAME ${stage} COMMAND ${stage}Tests)
endforeach()

if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  add_subdirectory(Fuzz)
endif()

find_file(RECONFIGURE_LIT NAMES lit.py lit PATHS "${RECONFIGURE_LLVM_ROOT}" PATH_SUFFIXES build/utils/lit bin
          NO_DEFAULT_PATH REQUIRED)
configure_file("${PROJECT_SOURCE_DIR}/cmake/lit.in" "${PROJECT_BINARY_DIR}/bin/lit" @ONLY
               FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
add_test(NAME lit COMMAND "${PROJECT_BINARY_DIR}/bin/lit" -sv "${PROJECT_SOURCE_DIR}/test")

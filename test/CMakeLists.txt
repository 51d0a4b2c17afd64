find_package(GTest REQUIRED)

# One GoogleTest program for each folder of unit/, linked with the stage of that name.
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/unit" unit/*)
foreach(stage ${folders})
  file(GLOB sources CONFIGURE_DEPENDS unit/${stage}/*.cpp)
  add_executable(${stage}Tests ${sources})
  target_compile_options(${stage}Tests PRIVATE -O0)
  target_link_libraries(${stage}Tests PRIVATE Reconfigure${stage} GTest::gtest_main)
  set_target_properties(${stage}Tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/unit")
  add_test(NAME ${stage} COMMAND ${stage}Tests)
endforeach()

if(NOT EXISTS "${PROJECT_SOURCE_DIR}/lib/Driver/Unit.cpp")
  return()
endif()

add_executable(clang-reconfigure clang-reconfigure/Main.cpp)
target_link_libraries(clang-reconfigure PRIVATE ReconfigureDriver)

add_executable(clang-reconfigure clang-reconfigure/Main.cpp)
target_link_libraries(clang-reconfigure PRIVATE ReconfigureDriver)

add_library(Reconfigure MODULE plugin/Plugin.cpp)
target_link_libraries(Reconfigure PRIVATE ReconfigureDriver)
# Nothing of ours may stand in for a symbol of the compiler that loads it.
target_link_options(Reconfigure PRIVATE LINKER:--exclude-libs,ALL)

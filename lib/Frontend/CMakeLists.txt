add_stage(Frontend ReconfigureSupport)
target_compile_definitions(ReconfigureFrontend PRIVATE RECONFIGURE_LLVM_BIN="${LLVM_TOOLS_BINARY_DIR}")
# Later stages read BuildCompiler.h, which is not installed.
target_include_directories(ReconfigureFrontend PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>")

add_stage(Frontend ReconfigureSupport)
target_compile_definitions(ReconfigureFrontend PRIVATE RECONFIGURE_LLVM_BIN="${LLVM_TOOLS_BINARY_DIR}")

add_stage(Host ReconfigureModel)
# It has no public headers. The other stages name its own as "Host/Process.h".
target_include_directories(ReconfigureHost PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib>")

add_stage(Rewrite ReconfigureLift)
# Lift and Rewrite lay records out with the same code.
target_include_directories(ReconfigureRewrite PRIVATE ../Lift)

file(GLOB apart Runtime/Dialect*.cpp Print/Edits.cpp)
set_source_files_properties(${apart} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

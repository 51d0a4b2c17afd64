add_stage(Rewrite ReconfigureLift)

# The headers that these files share take longer to compile than the files do.
set_target_properties(ReconfigureRewrite PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
file(GLOB apart Dialect*.cpp Edits.cpp)
set_source_files_properties(${apart} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

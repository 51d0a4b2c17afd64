add_stage(Rewrite ReconfigureLift)

file(GLOB apart Dialect*.cpp Edits.cpp)
set_source_files_properties(${apart} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

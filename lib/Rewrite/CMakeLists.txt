add_stage(Rewrite ReconfigureLift)

file(GLOB apart Runtime/Dialect*.cpp Print/Edits.cpp)
set_source_files_properties(${apart} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

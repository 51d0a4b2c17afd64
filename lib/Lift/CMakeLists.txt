add_stage(Lift ReconfigureRegions)

# One batch for the files that include Clang's AST, and two for the rest.
set_target_properties(ReconfigureLift PROPERTIES UNITY_BUILD_MODE GROUP)
file(GLOB tree *.cpp Tree/*.cpp)
file(GLOB cover Cover/*.cpp)
file(GLOB with_clang Extract/*.cpp)
set_source_files_properties(${with_clang} PROPERTIES UNITY_GROUP Clang)
set_source_files_properties(${cover} PROPERTIES UNITY_GROUP Cover)
set_source_files_properties(${tree} Extract/Projection.cpp PROPERTIES UNITY_GROUP Tree)

add_stage(Lift ReconfigureRegions)

# One batch for the files that include Clang's AST, and one for the rest.
set_target_properties(ReconfigureLift PROPERTIES UNITY_BUILD_MODE GROUP)
file(GLOB all *.cpp)
file(GLOB with_clang Extract*.cpp Parse.cpp)
set_source_files_properties(${all} PROPERTIES UNITY_GROUP Tree)
set_source_files_properties(${with_clang} PROPERTIES UNITY_GROUP Clang)

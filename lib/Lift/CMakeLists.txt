add_stage(Lift ReconfigureRegions)

# The headers that these files share take longer to compile than the files do.
set_target_properties(ReconfigureLift PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
file(GLOB all *.cpp)
file(GLOB with_clang Extract*.cpp Parse.cpp)
set_source_files_properties(${all} PROPERTIES UNITY_GROUP Tree)
set_source_files_properties(${with_clang} PROPERTIES UNITY_GROUP Clang)

add_stage(Regions ReconfigureFrontend)

# One batch for the files that include Clang's preprocessor, and one for the rest.
set_target_properties(ReconfigureRegions PROPERTIES UNITY_BUILD_MODE GROUP)
file(GLOB all *.cpp)
set_source_files_properties(${all} PROPERTIES UNITY_GROUP Stream)
set_source_files_properties(Environment.cpp Lexicon.cpp Recorder.cpp PROPERTIES UNITY_GROUP Clang)

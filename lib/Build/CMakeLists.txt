add_stage(Build ReconfigureHost ReconfigureLink)

# The scripts are built in as strings, so that the tool needs no file beside it.
foreach(name stand_in.sh remember_checks.cmake)
  file(READ Systems/${name} script)
  file(CONFIGURE OUTPUT ${name}.inc CONTENT "R\"script(@script@)script\"\n" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Systems/${name})
endforeach()
target_include_directories(ReconfigureBuild PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

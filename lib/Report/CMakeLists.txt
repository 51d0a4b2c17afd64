add_stage(Report ReconfigureSupport)
target_compile_definitions(ReconfigureReport PRIVATE RECONFIGURE_VERSION="${PROJECT_VERSION}")

# The page's parts become string literals.
foreach(part Page.html Page.css Page.js)
  file(READ ${part} text)
  file(CONFIGURE OUTPUT ${part}.inc CONTENT "R\"page(@text@)page\"" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${part})
endforeach()
target_include_directories(ReconfigureReport PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

add_stage(Model ReconfigureSupport)

set(RECONFIGURE_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that has Kconfiglib")
target_compile_definitions(ReconfigureModel PRIVATE RECONFIGURE_PYTHON="${RECONFIGURE_PYTHON}")

# The script is built in as a string, so that the tool needs no file beside it.
file(READ read_kconfig.py script)
file(CONFIGURE OUTPUT read_kconfig.inc CONTENT "R\"script(@script@)script\"\n" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS read_kconfig.py)
target_include_directories(ReconfigureModel PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

# What `cmake --install` and CPack put in place. The stages' libraries are added by add_stage().

include(CMakePackageConfigHelpers)

set_target_properties(clang-reconfigure PROPERTIES EXPORT_NAME Tool INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(Reconfigure PROPERTIES EXPORT_NAME Plugin INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS clang-reconfigure Reconfigure EXPORT Programs LIBRARY DESTINATION lib)
install(DIRECTORY include/reconfigure TYPE INCLUDE)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS PATTERN "*.test" EXCLUDE PATTERN "lit.*" EXCLUDE)

# The manual and the completions are made from --help, so they cannot fall behind it.
set(manual "${PROJECT_BINARY_DIR}/share")
add_custom_command(
  OUTPUT "${manual}/clang-reconfigure.1" "${manual}/clang-reconfigure.bash" "${manual}/_clang-reconfigure"
  COMMAND Python3::Interpreter "${PROJECT_SOURCE_DIR}/utils/manual.py" $<TARGET_FILE:clang-reconfigure> "${manual}"
  DEPENDS clang-reconfigure "${PROJECT_SOURCE_DIR}/utils/manual.py")
add_custom_target(manual ALL DEPENDS "${manual}/clang-reconfigure.1")
install(FILES "${manual}/clang-reconfigure.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${manual}/clang-reconfigure.bash" RENAME clang-reconfigure
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(FILES "${manual}/_clang-reconfigure" DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions")

# The CMake package, in the build tree as well.
set(package lib/cmake/ClangReconfigure)
configure_package_config_file(cmake/ClangReconfigureConfig.cmake.in "${package}/ClangReconfigureConfig.cmake"
                              INSTALL_DESTINATION "${package}" NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file("${package}/ClangReconfigureConfigVersion.cmake" COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/${package}/ClangReconfigureConfig.cmake"
              "${PROJECT_BINARY_DIR}/${package}/ClangReconfigureConfigVersion.cmake" DESTINATION "${package}")
foreach(part Programs Libraries)
  install(EXPORT ${part} NAMESPACE ClangReconfigure:: DESTINATION "${package}")
  export(EXPORT ${part} NAMESPACE ClangReconfigure:: FILE "${package}/${part}.cmake")
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The clang-reconfigure project" CACHE STRING "The package's maintainer")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Clang's own headers are read from its package. The libraries are named for where dpkg-dev is missing.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "clang-${LLVM_VERSION_MAJOR}, libclang-cpp${LLVM_VERSION_MAJOR}, libz3-4")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-kconfiglib)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "frama-c-base, cppcheck, gcc")
include(CPack)

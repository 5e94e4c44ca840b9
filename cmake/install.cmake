# The program finds all it needs relative to itself, so these folders are fixed and a prefix can move.
include(CMakePackageConfigHelpers)
include(${CMAKE_CURRENT_LIST_DIR}/pinned_sdk_flags.cmake)

# Installs a source folder, and links to it from the same place in the build tree.
function(hjlab_install_folder source destination)
  install(DIRECTORY ${source}/ DESTINATION ${destination} PATTERN CMakeLists.txt EXCLUDE)
  cmake_path(GET destination PARENT_PATH parent)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${source} ${PROJECT_BINARY_DIR}/${destination} SYMBOLIC)
endfunction()
hjlab_install_folder(plugins/templates share/hjlab/templates)
hjlab_install_folder(experiments share/hjlab/experiments)

# The public headers of every library go into one folder.
file(GLOB headers CONFIGURE_DEPENDS framework/*/hjlab/*.hpp framework/sdk/*/hjlab/*.hpp)
install(FILES ${headers} DESTINATION include/hjlab)
file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/include/hjlab)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/hjlab)
foreach(header IN LISTS headers)
  cmake_path(GET header FILENAME name)
  file(CREATE_LINK ${header} ${PROJECT_BINARY_DIR}/include/hjlab/${name} SYMBOLIC)
endforeach()

# The program, its plugins, the kernel and the SDK.
add_executable(hjlab::hjlab ALIAS hjlab)
get_property(plugins GLOBAL PROPERTY HJLAB_SHIPPED_PLUGINS)
set_target_properties(hjlab hjlab_kernel ${plugins} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(hjlab PROPERTIES INSTALL_RPATH $ORIGIN/../lib)
install(TARGETS hjlab hjlab_kernel hjlab_sdk EXPORT hjlab
  RUNTIME DESTINATION bin LIBRARY DESTINATION lib ARCHIVE DESTINATION lib/hjlab)
install(TARGETS ${plugins} LIBRARY DESTINATION ${HJLAB_PLUGIN_FOLDER})

# find_package(hjlab)
get_target_property(build_flags hjlab_sdk INTERFACE_COMPILE_OPTIONS)
hjlab_pinned_sdk_flags(installed_flags)
list(TRANSFORM build_flags REPLACE ".+" "$<BUILD_INTERFACE:\\0>")
list(TRANSFORM installed_flags REPLACE ".+" "$<INSTALL_INTERFACE:\\0>")
set_property(TARGET hjlab_sdk PROPERTY INTERFACE_COMPILE_OPTIONS ${build_flags} ${installed_flags})
install(EXPORT hjlab NAMESPACE hjlab:: FILE hjlabTargets.cmake DESTINATION lib/cmake/hjlab)
write_basic_package_version_file(hjlabConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/hjlabConfig.cmake cmake/hjlab_add_plugin.cmake
  ${PROJECT_BINARY_DIR}/hjlabConfigVersion.cmake DESTINATION lib/cmake/hjlab)

# The manuals.
set(manuals ${PROJECT_BINARY_DIR}/manuals)
add_custom_command(OUTPUT ${manuals}/written DEPENDS hjlab ${plugins} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:hjlab> -DFOLDER=${manuals}
    -P ${CMAKE_CURRENT_LIST_DIR}/write_manuals.cmake)
add_custom_target(hjlab_manuals ALL DEPENDS ${manuals}/written)
install(FILES ${manuals}/hjlab.1 DESTINATION share/man/man1 OPTIONAL)
install(FILES ${manuals}/hjlab.bash DESTINATION share/bash-completion/completions RENAME hjlab
  OPTIONAL)
install(FILES ${manuals}/manifest.schema.json DESTINATION share/hjlab OPTIONAL)
install(FILES ${manuals}/plugin-reference.md DESTINATION share/doc/hjlab OPTIONAL)
install(DIRECTORY docs/ DESTINATION share/doc/hjlab)
install(FILES LICENSE DESTINATION share/doc/hjlab RENAME copyright)
# These libraries are headers, so their code is in ours, and their notices go with it.
foreach(library libboost-dev libhwy-dev libxbyak-dev nlohmann-json3-dev)
  install(FILES /usr/share/doc/${library}/copyright DESTINATION share/doc/hjlab/notices
    RENAME ${library} OPTIONAL)
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  include(${CMAKE_CURRENT_LIST_DIR}/package.cmake)
endif()

find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
  message(STATUS "Catch2 is not installed, so the tests are not built")
  return()
endif()

# Tests are built by the target hjlab_tests, which tools/test asks for; a plain build skips them.
set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)

# Plugins that only tests load.
file(GLOB fixtures CONFIGURE_DEPENDS fixtures/*.cpp compatibility/*.cpp)
add_custom_target(hjlab_tests DEPENDS hjlab_product)
foreach(source IN LISTS fixtures)
  cmake_path(GET source STEM name)
  hjlab_add_plugin(fixture_${name} ${source})
  set_target_properties(fixture_${name} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/fixtures)
  add_dependencies(hjlab_tests fixture_${name})
endforeach()

add_executable(solve_in_cpp routes/solve_in_cpp.cpp)
target_link_libraries(solve_in_cpp PRIVATE hjlab::kernel)
target_compile_options(solve_in_cpp PRIVATE -O0)
add_dependencies(hjlab_tests solve_in_cpp)

add_executable(solve_of_0_2 compatibility/v0_2/programs/solve.cpp)
target_link_libraries(solve_of_0_2 PRIVATE hjlab::kernel)
target_compile_options(solve_of_0_2 PRIVATE -O0)
add_dependencies(hjlab_tests solve_of_0_2)

add_library(faulty_disk MODULE mocks/faulty_disk.cpp)
add_dependencies(hjlab_tests faulty_disk)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_executable(hjlab_unit_tests ${sources} ${support})
hjlab_compile_by_folder(hjlab_unit_tests)
target_include_directories(hjlab_unit_tests PRIVATE . ${PROJECT_SOURCE_DIR}/tools)
if(HJLAB_XBYAK_INCLUDE)
  target_include_directories(hjlab_unit_tests SYSTEM PRIVATE ${HJLAB_XBYAK_INCLUDE})
endif()
target_link_libraries(hjlab_unit_tests PRIVATE hjlab_verify)
# The numerics run in the plugins and the kernel, so the tests themselves need no optimising.
target_compile_options(hjlab_unit_tests PRIVATE -O0)
# Catch2's own code takes a minute to instrument.
set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(hjlab_unit_tests PRIVATE Catch2::Catch2WithMain)
else()
  target_link_libraries(hjlab_unit_tests PRIVATE Catch2::Catch2)
  target_compile_definitions(hjlab_unit_tests PRIVATE HJLAB_CATCH2_V2)
endif()
add_dependencies(hjlab_tests hjlab_unit_tests)

# All that tools/sanitize needs.
get_property(plugins GLOBAL PROPERTY HJLAB_SHIPPED_PLUGINS)
list(FILTER plugins EXCLUDE REGEX "_(catalyst|reports|vtk)$")
add_custom_target(hjlab_sanitized_set DEPENDS hjlab_unit_tests hjlab ${plugins})

# One CTest test per file.
set(environment XDG_DATA_HOME=${CMAKE_CURRENT_BINARY_DIR}/no-user-data
  HJLAB_PLUGIN_PATH= HJLAB_BUILD_DIR=${PROJECT_BINARY_DIR} PYTHONDONTWRITEBYTECODE=1)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM stem)
  cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE name)
  add_test(NAME ${name} COMMAND hjlab_unit_tests --filenames-as-tags "[#${stem}]")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS unit
    FAIL_REGULAR_EXPRESSION "No tests ran")
endforeach()

# The system's Python comes first: it is the one that the system's packages serve.
find_program(HJLAB_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS */test_*.py)
if(NOT HJLAB_PYTHON)
  list(FILTER scripts EXCLUDE REGEX "/tests/python/[^/]*$")
endif()
foreach(script IN LISTS scripts)
  cmake_path(RELATIVE_PATH script OUTPUT_VARIABLE name)
  add_test(NAME ${name} COMMAND ${HJLAB_TEST_PYTHON} -m pytest -q -p no:cacheprovider ${script})
  cmake_path(GET name PARENT_PATH group)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS ${group})
endforeach()

# tools/fuzz links the fuzz target. Compiling it here keeps it building, and linted.
add_library(hjlab_fuzz_target OBJECT fuzz/readers.cpp)
target_include_directories(hjlab_fuzz_target PRIVATE ${PROJECT_SOURCE_DIR}/tools)
target_link_libraries(hjlab_fuzz_target PRIVATE hjlab_study)
target_compile_options(hjlab_fuzz_target PRIVATE -O0)
add_dependencies(hjlab_tests hjlab_fuzz_target)

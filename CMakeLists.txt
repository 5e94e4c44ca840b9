cmake_minimum_required(VERSION 3.22)
project(hjlab VERSION 0.3.0 LANGUAGES C CXX
  DESCRIPTION "A framework for solving Hamilton-Jacobi equations and comparing schemes")

set(HJLAB_ARCH native CACHE STRING "The -march to build for; x86-64-v3 suits any AVX2 machine")
option(HJLAB_TESTS "Build the tests, if Catch2 is installed" ${PROJECT_IS_TOP_LEVEL})
option(HJLAB_MPI "Use MPI, if it is installed" ON)
option(HJLAB_PYTHON "Build the Python package, which needs nanobind" OFF)
option(HJLAB_UNITY "Compile each folder as one file; OFF makes small edits quicker to build" ON)
option(HJLAB_WERROR "Treat warnings as errors" OFF)
option(HJLAB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(cmake/build_settings.cmake)
include(cmake/hjlab_add_plugin.cmake)

add_subdirectory(framework)
foreach(folder schemes problems plugins)
  hjlab_add_shipped_plugins(${folder})
endforeach()
add_subdirectory(tools)
include(cmake/install.cmake OPTIONAL)

if(HJLAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

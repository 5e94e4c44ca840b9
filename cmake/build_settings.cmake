# Settings for hjlab's own targets. What a plugin needs too is on hjlab::sdk.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# The program looks here, relative to itself, both in the build tree and when installed.
set(HJLAB_PLUGIN_FOLDER lib/hjlab/plugins)

# A conda environment's compiler goes with that environment's libraries and Python.
cmake_path(GET CMAKE_CXX_COMPILER PARENT_PATH compiler_folder)
if(IS_DIRECTORY ${compiler_folder}/../conda-meta)
  cmake_path(GET compiler_folder PARENT_PATH HJLAB_CONDA_PREFIX)
  list(APPEND CMAKE_PREFIX_PATH ${HJLAB_CONDA_PREFIX})
endif()

find_program(HJLAB_CCACHE ccache)
if(HJLAB_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Relative paths let checkouts in other folders share the cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${HJLAB_CCACHE})
endif()

add_compile_options(-Wall -Wextra)
if(HJLAB_WERROR)
  add_compile_options(-Werror)
endif()
# Code that computes little builds in half the time without -O3.
set(HJLAB_COLD_OPTIMISATION "$<$<NOT:$<CONFIG:Debug>>:-O1>" CACHE STRING
  "The optimisation of code that computes little")
if(HJLAB_SANITIZE)
  set(HJLAB_COLD_OPTIMISATION -O0)
  add_compile_options(-O1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# Every .cpp directly in `folder` or its subfolders is one plugin. A subfolder with its own
# CMakeLists.txt builds itself.
function(hjlab_add_shipped_plugins folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    hjlab_add_shipped_plugin(${name} ${source})
  endforeach()
  file(GLOB entries CONFIGURE_DEPENDS LIST_DIRECTORIES true ${folder}/*)
  foreach(entry IN LISTS entries)
    if(EXISTS ${entry}/CMakeLists.txt)
      add_subdirectory(${entry})
    elseif(IS_DIRECTORY ${entry})
      hjlab_add_shipped_plugins(${entry})
    endif()
  endforeach()
endfunction()

# The target is plugin_NAME, and its file NAME.so.
function(hjlab_add_shipped_plugin name)
  hjlab_add_plugin(plugin_${name} ${ARGN})
  set_target_properties(plugin_${name} PROPERTIES
    OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${HJLAB_PLUGIN_FOLDER})
  if(HJLAB_SANITIZE)
    # With that check, one scheme's inlined loop takes minutes to compile.
    target_compile_options(plugin_${name} PRIVATE -fno-sanitize-address-use-after-scope)
  endif()
  set_property(GLOBAL APPEND PROPERTY HJLAB_SHIPPED_PLUGINS plugin_${name})
endfunction()

# Compiles the sources of each folder as one file, which halves their time: most of it goes into
# headers. Sources with options of their own stay apart.
function(hjlab_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${HJLAB_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    cmake_path(IS_PREFIX CMAKE_CURRENT_SOURCE_DIR ${source} NORMALIZE is_own)
    if(is_own)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# The backend for ParaView's VTK-based API, if ParaView's headers and libraries are installed.
# On Debian find_package(ParaView) wants dozens of further -dev packages, so it is not used.
option(HJLAB_PARAVIEW "Build the ParaView backend of the catalyst output, if it is installed" ON)

set(backend_folder lib/hjlab/backends)

# The folders include/NAME-VERSION of every prefix, the newest first.
function(hjlab_versioned_folders out name)
  set(patterns ${CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH})
  cmake_path(CONVERT "$ENV{CMAKE_PREFIX_PATH}" TO_CMAKE_PATH_LIST from_environment)
  list(APPEND patterns ${from_environment})
  list(TRANSFORM patterns APPEND /include/${name}-[0-9]*)
  file(GLOB folders ${patterns})
  list(TRANSFORM folders REPLACE ".*/" "")
  list(SORT folders COMPARE NATURAL ORDER DESCENDING)
  set(${out} ${folders} PARENT_SCOPE)
endfunction()

# A conda environment has a Python and a C++ library of its own, which the system's ParaView lacks.
if(HJLAB_CONDA_PREFIX)
  set(CMAKE_SYSTEM_PREFIX_PATH "")
endif()
hjlab_versioned_folders(suffixes paraview)
find_path(paraview_include vtkCPPythonScriptV2Pipeline.h PATH_SUFFIXES ${suffixes} NO_CACHE)
string(REGEX REPLACE "^.*paraview-([0-9.]+)/?$" "\\1" version "${paraview_include}")

set(libraries)
foreach(name IN ITEMS PVCatalyst PVPythonCatalyst)
  find_library(library_${name} NAMES vtk${name}-pv${version} vtk${name} NO_CACHE)
  list(APPEND libraries ${library_${name}})
endforeach()

# ParaView either carries VTK, under its own version, or is built on the system's. Several of those
# may be installed, and its library names the one that it needs.
set(vtk_version pv${version})
set(vtk_include ${paraview_include})
if(library_PVCatalyst AND NOT EXISTS ${paraview_include}/vtkImageData.h)
  set(pattern "^libvtkCommonCore-([0-9]+\\.[0-9]+)\\.so.*")
  file(STRINGS ${library_PVCatalyst} needed REGEX ${pattern} LIMIT_COUNT 1)
  string(REGEX REPLACE ${pattern} "\\1" vtk_version "${needed}")
  unset(vtk_include)
  find_path(vtk_include vtkImageData.h PATH_SUFFIXES vtk-${vtk_version} NO_CACHE)
endif()
foreach(name IN ITEMS CommonDataModel CommonCore sys)
  find_library(library_${name} vtk${name}-${vtk_version} NO_CACHE)
  list(APPEND libraries ${library_${name}})
endforeach()

if(HJLAB_PARAVIEW AND paraview_include)
  find_package(Python3 QUIET COMPONENTS Development.Embed)
endif()

if(NOT (HJLAB_PARAVIEW AND Python3_FOUND AND vtk_include) OR libraries MATCHES NOTFOUND)
  message(STATUS "The catalyst output is built without its ParaView backend")
  file(REMOVE ${PROJECT_BINARY_DIR}/${backend_folder}/paraview.so)
  return()
endif()

hjlab_add_plugin(backend_paraview paraview_session.cpp)
set_target_properties(backend_paraview PROPERTIES OUTPUT_NAME paraview
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${backend_folder} INSTALL_RPATH_USE_LINK_PATH ON)
target_include_directories(backend_paraview SYSTEM PRIVATE ${paraview_include} ${vtk_include})
target_compile_options(backend_paraview PRIVATE ${HJLAB_COLD_OPTIMISATION})
target_link_libraries(backend_paraview PRIVATE ${libraries} Python3::Python ${CMAKE_DL_LIBS})
add_dependencies(plugin_catalyst backend_paraview)
install(TARGETS backend_paraview DESTINATION ${backend_folder})

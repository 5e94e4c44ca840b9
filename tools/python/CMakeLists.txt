# The Python package. In a build tree it is python/hjlab. In a wheel, the package is the prefix.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind 2.2 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS extension/*.cpp)
nanobind_add_module(hjlab_extension NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
target_compile_options(hjlab_extension PRIVATE ${HJLAB_COLD_OPTIMISATION})
target_link_libraries(hjlab_extension PRIVATE hjlab_verify)
# Other extensions in the process may carry their own copies of JSON or fmt.
target_link_options(hjlab_extension PRIVATE LINKER:--exclude-libs,ALL)
hjlab_compile_by_folder(hjlab_extension)
set_target_properties(hjlab_extension PROPERTIES OUTPUT_NAME _core
  INSTALL_RPATH $ORIGIN/lib INSTALL_RPATH_USE_LINK_PATH ON)

add_library(hjlab_cpu_check MODULE cpu_check.cpp ${PROJECT_SOURCE_DIR}/framework/kernel/loading/cpu.cpp)
target_include_directories(hjlab_cpu_check PRIVATE ${PROJECT_SOURCE_DIR}/framework/kernel)
target_link_libraries(hjlab_cpu_check PRIVATE hjlab::sdk)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(${PROJECT_SOURCE_DIR}/framework/kernel/loading/cpu.cpp PROPERTIES
    COMPILE_OPTIONS -march=x86-64)
endif()
set_target_properties(hjlab_cpu_check PROPERTIES OUTPUT_NAME _cpu_check PREFIX ""
  CXX_VISIBILITY_PRESET hidden)

set(package ${PROJECT_BINARY_DIR}/python/hjlab)
set_target_properties(hjlab_extension hjlab_cpu_check PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS hjlab/*.py hjlab/*.pyi hjlab/py.typed)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()
add_custom_target(hjlab_python DEPENDS hjlab_extension hjlab_cpu_check hjlab_product)

if(SKBUILD)
  install(TARGETS hjlab_extension hjlab_cpu_check LIBRARY DESTINATION .)
endif()

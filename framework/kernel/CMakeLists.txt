# libhjlab: it moves data and calls plugins.
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS filesystem)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(hjlab_kernel SHARED ${sources})
add_library(hjlab::kernel ALIAS hjlab_kernel)
set_target_properties(hjlab_kernel PROPERTIES OUTPUT_NAME hjlab EXPORT_NAME kernel
  VISIBILITY_INLINES_HIDDEN ON LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_compile_options(hjlab_kernel PRIVATE -fno-semantic-interposition)
target_include_directories(hjlab_kernel PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(hjlab_kernel
  PUBLIC hjlab::sdk $<BUILD_INTERFACE:Threads::Threads> $<BUILD_INTERFACE:fmt::fmt>
  PRIVATE Boost::filesystem ${CMAKE_DL_LIBS})
hjlab_compile_by_folder(hjlab_kernel)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(loading/cpu.cpp PROPERTIES COMPILE_OPTIONS -march=x86-64)
endif()

add_subdirectory(parallel/mpi)

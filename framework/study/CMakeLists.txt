# A library on the kernel: manifests, errors, safeguards, results and checkpoints.
find_package(nlohmann_json 3.10 REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(Iconv REQUIRED)
# A parallel HDF5 would bring MPI into every run.
set(HDF5_PREFER_PARALLEL OFF)
find_package(HDF5 REQUIRED COMPONENTS C)
if(HDF5_IS_PARALLEL)
  message(WARNING "This HDF5 links MPI, which every run will then load, and which may clash with "
    "ParaView's. Set HDF5_ROOT to a serial HDF5 (Debian's libhdf5-dev).")
endif()

set(build_info ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
add_custom_target(hjlab_build_info BYPRODUCTS ${build_info} VERBATIM COMMAND ${CMAKE_COMMAND}
  -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DOUTPUT=${build_info} -DVERSION=${PROJECT_VERSION}
  "-DCOMPILER=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
  -P ${PROJECT_SOURCE_DIR}/cmake/write_build_info.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hjlab_study STATIC ${sources} ${build_info})
add_dependencies(hjlab_study hjlab_build_info)
set_target_properties(hjlab_study PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(hjlab_study PRIVATE ${HJLAB_COLD_OPTIMISATION})
target_include_directories(hjlab_study PUBLIC ${PROJECT_SOURCE_DIR}/framework)
target_link_libraries(hjlab_study
  PUBLIC hjlab_kernel nlohmann_json::nlohmann_json PRIVATE OpenSSL::Crypto Iconv::Iconv HDF5::HDF5)
hjlab_compile_by_folder(hjlab_study)

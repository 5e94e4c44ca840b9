# The SDK: public headers, and a static library that the host and each plugin link for themselves.
find_path(HJLAB_HIGHWAY_INCLUDE hwy/contrib/math/math-inl.h REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(hjlab_sdk STATIC ${sources})
add_library(hjlab::sdk ALIAS hjlab_sdk)
set_target_properties(hjlab_sdk PROPERTIES EXPORT_NAME sdk POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
  ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/hjlab)
# The headers are grouped here, and installed side by side in include/hjlab.
foreach(group numbers interfaces authoring algebra discretising)
  target_include_directories(hjlab_sdk PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${group}>)
endforeach()
target_include_directories(hjlab_sdk PUBLIC $<INSTALL_INTERFACE:include>)
target_include_directories(hjlab_sdk SYSTEM PRIVATE ${HJLAB_HIGHWAY_INCLUDE})
target_link_libraries(hjlab_sdk PUBLIC ${CMAKE_DL_LIBS})
target_compile_features(hjlab_sdk PUBLIC cxx_std_20)
target_compile_options(hjlab_sdk PRIVATE -ffunction-sections)

# Never -ffast-math: NaN must stay detectable. Contraction gives fused multiply-adds.
set(flags -march=${HJLAB_ARCH} -ffp-contract=fast -fno-math-errno)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND flags -mprefer-vector-width=512)
endif()
target_compile_options(hjlab_sdk PUBLIC ${flags})
# Clang fuses other products in a row's last vector than in the rest, so the threads would matter.
set_source_files_properties(discretising/stage_update.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

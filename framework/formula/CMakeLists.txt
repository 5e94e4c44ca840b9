# The formula engine. It goes into the SDK's archive, so that a plugin links one library.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(hjlab_sdk PRIVATE ${sources})
target_include_directories(hjlab_sdk PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
find_path(HJLAB_XBYAK_INCLUDE xbyak/xbyak_util.h)
if(HJLAB_XBYAK_INCLUDE)
  target_include_directories(hjlab_sdk SYSTEM PRIVATE ${HJLAB_XBYAK_INCLUDE})
else()
  message(STATUS "Xbyak (libxbyak-dev) is not installed, so formulas make no machine code")
endif()
set_source_files_properties(loops.cpp TARGET_DIRECTORY hjlab_sdk PROPERTIES
  COMPILE_OPTIONS -ffp-contract=off)

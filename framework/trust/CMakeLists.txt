# The safeguards, and solve(). They see only the kernel's public headers, and go into libhjlab, so
# that a program links one library.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(hjlab_trust OBJECT ${sources})
set_target_properties(hjlab_trust PROPERTIES POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(hjlab_trust PRIVATE . ../kernel)
target_link_libraries(hjlab_trust PRIVATE hjlab::sdk fmt::fmt)
hjlab_compile_by_folder(hjlab_trust)

target_sources(hjlab_kernel PRIVATE $<TARGET_OBJECTS:hjlab_trust>)
target_include_directories(hjlab_kernel PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)

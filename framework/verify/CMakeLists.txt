# The examinations of `hjlab check`, and the study of `hjlab compare`.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hjlab_verify STATIC ${sources})
target_compile_options(hjlab_verify PRIVATE ${HJLAB_COLD_OPTIMISATION})
target_link_libraries(hjlab_verify PUBLIC hjlab_study)
hjlab_compile_by_folder(hjlab_verify)
set_target_properties(hjlab_verify PROPERTIES POSITION_INDEPENDENT_CODE ON)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hjlab-benchmark ${sources} ../cpu_guard.cpp)
target_include_directories(hjlab-benchmark PRIVATE ..)
target_link_libraries(hjlab-benchmark PRIVATE hjlab_study)
hjlab_compile_by_folder(hjlab-benchmark)
set_source_files_properties(baselines.cpp fused_loop.cpp machine.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(baselines.cpp PROPERTIES COMPILE_OPTIONS -fopenmp-simd)
configure_file(peers.py ${PROJECT_BINARY_DIR}/share/hjlab/benchmark/peers.py COPYONLY)

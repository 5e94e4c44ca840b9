file(GLOB sources CONFIGURE_DEPENDS *.cpp)
hjlab_add_shipped_plugin(triangles ${sources})
hjlab_compile_by_folder(plugin_triangles)

hjlab_add_shipped_plugin(formula diffusivity.cpp dynamics.cpp formula.cpp)
hjlab_compile_by_folder(plugin_formula)

hjlab_add_shipped_plugin(formula diffusivity.cpp directional_bound.cpp dynamics.cpp
  formula.cpp given_speed_bounds.cpp godunov_terms.cpp sample_points.cpp)
hjlab_compile_by_folder(plugin_formula)

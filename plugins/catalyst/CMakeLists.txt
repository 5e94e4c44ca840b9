# Every plugin is loaded at each start, so this one links nothing of ParaView's. It finds its
# backend and its scripts relative to itself.
hjlab_add_shipped_plugin(catalyst
  catalyst.cpp conduit_session.cpp display.cpp launcher.cpp live.cpp)
target_compile_options(plugin_catalyst PRIVATE ${HJLAB_COLD_OPTIMISATION})
hjlab_compile_by_folder(plugin_catalyst)
target_link_libraries(plugin_catalyst PRIVATE ${CMAKE_DL_LIBS})

foreach(script IN ITEMS default_view.py hjlab_guard.py)
  configure_file(scripts/${script} ${PROJECT_BINARY_DIR}/share/hjlab/catalyst/${script} COPYONLY)
  install(FILES scripts/${script} DESTINATION share/hjlab/catalyst)
endforeach()

include(paraview_backend.cmake)

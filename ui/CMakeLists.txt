# Plots stand apart from the window, so that the command line can draw them too.
proxlens_glob(plot_sources plots/*.cpp plots/*.h theme/*.cpp theme/*.h
              session/picture.cpp viewer/render.cpp)
add_library(proxlens_plots STATIC ${plot_sources})
target_link_libraries(proxlens_plots
  PUBLIC proxlens_core Qt6::Widgets
  PRIVATE Qt6::Svg Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6 ZLIB::ZLIB)

# So does the session, so that its threads can be checked without building the widgets.
proxlens_glob(session_sources session/*.cpp session/*.h viewer/render.*)
add_library(proxlens_session STATIC ${session_sources})
target_link_libraries(proxlens_session PUBLIC proxlens_plots)

proxlens_glob(sources *.cpp *.h)
list(REMOVE_ITEM sources ${plot_sources} ${session_sources})
add_library(proxlens_ui STATIC ${sources})
target_link_libraries(proxlens_ui PUBLIC proxlens_session PRIVATE ZLIB::ZLIB)
set_target_properties(proxlens_plots proxlens_session proxlens_ui PROPERTIES AUTOMOC ON)

# resources/icons/run.svg becomes :/icons/run.svg, and so on.
set(resources ${PROJECT_SOURCE_DIR}/resources)
proxlens_glob(embedded ${resources}/icons/*.svg ${resources}/lessons/*)
qt_add_resources(proxlens_ui window_resources PREFIX / BASE ${resources} FILES ${embedded})

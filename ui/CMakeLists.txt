proxlens_glob(sources *.cpp *.h)
add_library(proxlens_ui STATIC ${sources})
set_target_properties(proxlens_ui PROPERTIES AUTOMOC ON)
target_link_libraries(proxlens_ui
  PUBLIC proxlens_core Qt6::Widgets
  PRIVATE Qt6::Svg Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6 ZLIB::ZLIB)

# resources/icons/run.svg becomes :/icons/run.svg, and so on.
set(resources ${PROJECT_SOURCE_DIR}/resources)
proxlens_glob(embedded ${resources}/icons/*.svg ${resources}/lessons/*)
qt_add_resources(proxlens_ui window_resources PREFIX / BASE ${resources} FILES ${embedded})

# Defines proxlens_qcustomplot. QCustomPlot's makers ship one source file and no build, so each
# system names the library its own way. Where there is none, the source file is compiled here:
# -DQCUSTOMPLOT_INCLUDE_DIR=FOLDER names the folder that holds it.
find_path(QCUSTOMPLOT_INCLUDE_DIR qcustomplot.h REQUIRED
          PATH_SUFFIXES QCustomPlotQt6 qcustomplot-qt6 qcustomplot)

if(EXISTS ${QCUSTOMPLOT_INCLUDE_DIR}/qcustomplot.cpp)
  add_library(proxlens_qcustomplot STATIC
    ${QCUSTOMPLOT_INCLUDE_DIR}/qcustomplot.cpp ${QCUSTOMPLOT_INCLUDE_DIR}/qcustomplot.h)
  set_target_properties(proxlens_qcustomplot PROPERTIES AUTOMOC ON)
  # Its warnings are not ours to mend.
  target_compile_options(proxlens_qcustomplot PRIVATE -w)
  proxlens_optimise(proxlens_qcustomplot LIGHT)
  target_link_libraries(proxlens_qcustomplot PUBLIC Qt6::Widgets Qt6::PrintSupport)
else()
  # The plain name comes last, since it may be the build for Qt 5.
  find_library(QCUSTOMPLOT_LIBRARY REQUIRED NAMES QCustomPlotQt6 qcustomplot-qt6 qcustomplot)
  add_library(proxlens_qcustomplot INTERFACE)
  target_link_libraries(proxlens_qcustomplot
    INTERFACE ${QCUSTOMPLOT_LIBRARY} Qt6::Widgets Qt6::PrintSupport)
endif()
target_include_directories(proxlens_qcustomplot SYSTEM INTERFACE ${QCUSTOMPLOT_INCLUDE_DIR})

# What loops over pixels is optimised as the core is.
proxlens_glob(pixel_sources viewer/picture.cpp viewer/render.cpp theme/colour_map.cpp
              viewer/projection.cpp panels/derived_pictures.cpp teaching/contours.cpp teaching/step_pictures.cpp)
if(NOT MSVC AND NOT PROXLENS_SANITIZE)
  set_source_files_properties(${pixel_sources} PROPERTIES
    COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_PRECOMPILE_HEADERS ON)
endif()

# Pictures and plots stand apart from the window, so that the command line can draw them too.
proxlens_glob(plot_sources plots/*.cpp plots/*.h theme/*.cpp theme/*.h
              viewer/picture.cpp viewer/render.cpp)
add_library(proxlens_plots STATIC ${plot_sources})
target_link_libraries(proxlens_plots
  PUBLIC proxlens_workflow Qt6::Widgets
  PRIVATE Qt6::Svg Qt6::PrintSupport proxlens_qcustomplot ZLIB::ZLIB)

# So does the session, so that its threads can be checked without building the widgets.
proxlens_glob(session_sources session/*.cpp session/*.h)
add_library(proxlens_session STATIC ${session_sources})
target_link_libraries(proxlens_session PUBLIC proxlens_plots)

# So do mathematics and the course, so that the command line can check lessons and mark hand-ins.
include(${PROJECT_SOURCE_DIR}/cmake/Typesetting.cmake)
proxlens_glob(classwork_sources typeset/*.cpp typeset/*.h classwork/*.cpp classwork/*.h)
add_library(proxlens_classwork STATIC ${classwork_sources})
target_link_libraries(proxlens_classwork PUBLIC proxlens_plots PRIVATE Qt6::Svg proxlens_katex)

proxlens_glob(sources *.cpp *.h)
list(REMOVE_ITEM sources ${plot_sources} ${session_sources} ${classwork_sources})
add_library(proxlens_ui STATIC ${sources})
target_link_libraries(proxlens_ui PUBLIC proxlens_session proxlens_classwork PRIVATE ZLIB::ZLIB PkgConfig::ZIP)

foreach(library IN ITEMS proxlens_plots proxlens_session proxlens_classwork proxlens_ui)
  set_target_properties(${library} PROPERTIES AUTOMOC ON)
  proxlens_optimise(${library} LIGHT)
  proxlens_compile_by_folder(${library})
endforeach()
proxlens_precompile(proxlens_ui ${PROXLENS_STANDARD_HEADERS} ${PROXLENS_QT_HEADERS})

# resources/icons/run.svg becomes :/icons/run.svg, and so on.
set(resources ${PROJECT_SOURCE_DIR}/resources)
proxlens_glob(embedded ${resources}/icons/*.svg)
qt_add_resources(proxlens_ui window_resources PREFIX / BASE ${resources} FILES ${embedded})

# The manual under Help.
proxlens_glob(manual ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/images/*)
set(beside_docs README.md CHANGELOG.md CONTRIBUTING.md CITATION.cff LICENSE)
list(TRANSFORM beside_docs PREPEND ${PROJECT_SOURCE_DIR}/)
proxlens_embed(proxlens_ui embeddedManual ${manual} ${beside_docs})
proxlens_glob(lessons ${resources}/lessons/*)
qt_add_resources(proxlens_classwork course_resources PREFIX / BASE ${resources} FILES ${lessons})

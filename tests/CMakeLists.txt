proxlens_glob(support_sources support/*.cpp)
add_library(proxlens_test_support STATIC ${support_sources})
target_link_libraries(proxlens_test_support PUBLIC proxlens_core Qt6::Test Qt6::Gui)
target_link_libraries(proxlens_test_support PRIVATE hwy::hwy)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "PROXLENS_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";PROXLENS_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

# Each FOLDER/NAME_test.cpp becomes the suite NAME_test, labelled FOLDER and linked with ARGN.
function(proxlens_add_suites folder)
  proxlens_glob(suites ${PROJECT_SOURCE_DIR}/tests/${folder}/*_test.cpp)
  add_custom_target(${folder}_suites)
  foreach(suite IN LISTS suites)
    get_filename_component(name ${suite} NAME_WE)
    add_executable(${name} ${suite})
    target_link_libraries(${name} PRIVATE proxlens_test_support ${ARGN})
    set_target_properties(${name} PROPERTIES
      AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
    add_dependencies(${folder}_suites ${name})
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES
      LABELS ${folder} TIMEOUT 900 ENVIRONMENT QT_QPA_PLATFORM=offscreen)
  endforeach()
endfunction()

proxlens_add_suites(core hwy::hwy)
add_subdirectory(app)
add_subdirectory(ui)
add_subdirectory(bench)

# The fuzzer has a build of its own. Compiling it here too keeps it in step with the parsers.
add_library(proxlens_fuzz_targets OBJECT fuzz/parsers.cpp)
target_link_libraries(proxlens_fuzz_targets PRIVATE proxlens_ui TIFF::TIFF)

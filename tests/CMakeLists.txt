proxlens_glob(support_sources support/*.cpp)
add_library(proxlens_test_support STATIC ${support_sources})
target_link_libraries(proxlens_test_support PUBLIC proxlens_workflow Qt6::Test Qt6::Gui)
target_link_libraries(proxlens_test_support PRIVATE hwy::hwy)
proxlens_compile_by_folder(proxlens_test_support)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "PROXLENS_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";PROXLENS_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

function(proxlens_add_test_program name)
  add_executable(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
endfunction()

# Each FOLDER/NAME_test.cpp becomes the suite NAME_test, labelled FOLDER. All are in the program
# proxlens-FOLDER-tests, which has this MAIN and is linked with ARGN.
function(proxlens_add_suites folder main)
  set(program proxlens-${folder}-tests)
  proxlens_glob(suites ${PROJECT_SOURCE_DIR}/tests/${folder}/*_test.cpp)
  proxlens_add_test_program(${program} ${PROJECT_SOURCE_DIR}/tests/${main} ${suites})
  target_link_libraries(${program} PRIVATE proxlens_test_support ${ARGN})
  set_target_properties(${program} PROPERTIES AUTOMOC ON)
  proxlens_optimise(${program} LIGHT)
  foreach(suite IN LISTS suites)
    get_filename_component(name ${suite} NAME_WE)
    add_test(NAME ${name} COMMAND ${program} ${name})
    set_tests_properties(${name} PROPERTIES
      LABELS ${folder} TIMEOUT 900 ENVIRONMENT QT_QPA_PLATFORM=offscreen)
  endforeach()
endfunction()

proxlens_add_suites(core console_main.cpp hwy::hwy)
# At -Og, GCC 12 takes every std::stop_source for uninitialised.
target_compile_options(proxlens-core-tests PRIVATE
  $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
proxlens_precompile(proxlens-core-tests ${PROXLENS_STANDARD_HEADERS} <QTest>)

# It takes every object of the core, so it links only while none of them needs Qt or core/io.
proxlens_add_test_program(proxlens-arrays-only arrays_only.cpp)
if(APPLE OR MSVC)
  target_link_libraries(proxlens-arrays-only PRIVATE proxlens_core)
else()
  target_link_libraries(proxlens-arrays-only PRIVATE
    -Wl,--whole-archive proxlens_core -Wl,--no-whole-archive)
endif()
add_test(NAME arrays_only COMMAND proxlens-arrays-only)

# The other suites drive the programs through a POSIX shell. scripts/check-windows stands in.
if(WIN32)
  return()
endif()

add_subdirectory(app)
add_subdirectory(ui)
add_subdirectory(bench)
if(PROXLENS_PYTHON)
  add_subdirectory(python)
endif()

# The fuzzer has a build of its own. Compiling it here too keeps it in step with the parsers.
add_library(proxlens_fuzz_targets OBJECT fuzz/parsers.cpp)
target_link_libraries(proxlens_fuzz_targets PRIVATE proxlens_ui TIFF::TIFF)
proxlens_optimise(proxlens_fuzz_targets LIGHT)

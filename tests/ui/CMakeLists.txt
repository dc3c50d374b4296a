proxlens_glob(driver_sources support/*.cpp)
add_library(proxlens_window_driver STATIC ${driver_sources})
target_link_libraries(proxlens_window_driver PUBLIC proxlens_ui proxlens_test_support)
# Suites compare the window with the command line, and start the window as a process.
add_dependencies(proxlens_window_driver proxlens-cli proxlens)

proxlens_add_suites(ui proxlens_window_driver)

proxlens_glob(scenes screenshots/*.cpp)
add_executable(proxlens-screenshots ${scenes})
target_link_libraries(proxlens-screenshots PRIVATE proxlens_window_driver)
set_target_properties(proxlens-screenshots PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

proxlens_glob(driver_sources support/*.cpp)
add_library(proxlens_window_driver STATIC ${driver_sources})
target_link_libraries(proxlens_window_driver PUBLIC proxlens_ui proxlens_app_support)
# One suite starts the window as a process of its own.
add_dependencies(proxlens_window_driver proxlens)

proxlens_add_suites(ui proxlens_window_driver)

proxlens_glob(scenes screenshots/*.cpp)
add_executable(proxlens-screenshots ${scenes})
target_link_libraries(proxlens-screenshots PRIVATE proxlens_window_driver)
set_target_properties(proxlens-screenshots PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

proxlens_glob(driver_sources support/*.cpp)
add_library(proxlens_window_driver STATIC ${driver_sources})
target_link_libraries(proxlens_window_driver PUBLIC proxlens_ui proxlens_app_support)

proxlens_add_suites(ui proxlens_window_driver)
proxlens_add_suites(session proxlens_session)

proxlens_glob(scenes screenshots/*.cpp)
add_executable(proxlens-screenshots ${scenes})
add_executable(proxlens-soak soak/soak.cpp)
foreach(program IN ITEMS proxlens-screenshots proxlens-soak)
  target_link_libraries(${program} PRIVATE proxlens_window_driver)
  set_target_properties(${program} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
endforeach()

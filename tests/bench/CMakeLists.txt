add_executable(proxlens-bench-window window_latency.cpp)
target_link_libraries(proxlens-bench-window PRIVATE proxlens_window_driver)
set_target_properties(proxlens-bench-window PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

proxlens_glob(cli_sources cli/*.cpp)
add_executable(proxlens-cli cli_main.cpp ${cli_sources})
target_link_libraries(proxlens-cli PRIVATE proxlens_plots CLI11::CLI11)

add_executable(proxlens window_main.cpp)
target_link_libraries(proxlens PRIVATE proxlens_ui)

# Only for training the judge of `auto`; it is not installed.
add_executable(proxlens-judge-examples judge_examples_main.cpp)
target_link_libraries(proxlens-judge-examples PRIVATE proxlens_core)

proxlens_glob(cli_sources cli/*.cpp)
add_executable(proxlens-cli cli_main.cpp ${cli_sources})
target_link_libraries(proxlens-cli PRIVATE proxlens_classwork CLI11::CLI11)
proxlens_optimise(proxlens-cli LIGHT)
proxlens_compile_by_folder(proxlens-cli)

add_executable(proxlens WIN32 window_main.cpp)
target_link_libraries(proxlens PRIVATE proxlens_ui)
proxlens_optimise(proxlens LIGHT)

# For scripts/train and scripts/refit; they are not installed.
foreach(tool IN ITEMS judge_examples refit)
  string(REPLACE _ - program proxlens-${tool})
  add_executable(${program} tools/${tool}_main.cpp)
  target_link_libraries(${program} PRIVATE proxlens_workflow)
  proxlens_optimise(${program} LIGHT)
endforeach()

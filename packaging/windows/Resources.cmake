# Gives every program its icon, its version and the manifest, and a stack as large as on Linux.
enable_language(RC)
find_program(RSVG_CONVERT rsvg-convert REQUIRED)
find_program(ICOTOOL icotool REQUIRED)

set(drawing ${PROJECT_SOURCE_DIR}/resources/icons/proxlens.svg)
set(icon ${PROJECT_BINARY_DIR}/proxlens.ico)
set(manifest ${CMAKE_CURRENT_LIST_DIR}/proxlens.manifest)
foreach(size IN ITEMS 16 24 32 48 64 256)
  list(APPEND pictures icon-${size}.png)
  list(APPEND drawings COMMAND ${RSVG_CONVERT} -w ${size} -h ${size} -o icon-${size}.png ${drawing})
endforeach()
add_custom_command(OUTPUT ${icon} DEPENDS ${drawing}
  ${drawings} COMMAND ${ICOTOOL} --create -o ${icon} ${pictures})

configure_file(${CMAKE_CURRENT_LIST_DIR}/proxlens.rc.in proxlens.rc @ONLY)
add_library(proxlens_resources OBJECT ${PROJECT_BINARY_DIR}/proxlens.rc)
set_source_files_properties(${PROJECT_BINARY_DIR}/proxlens.rc PROPERTIES
  OBJECT_DEPENDS "${icon};${manifest}")
# Without the compiler's flags, which the resource compiler does not know.
set_target_properties(proxlens_resources PROPERTIES COMPILE_OPTIONS "")
link_libraries($<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:proxlens_resources>)
add_link_options(-Wl,--stack,8388608)

# What `cmake --install` puts where, and the Debian package made of it. Samples, lessons and icons
# are inside the programs, so they work under any prefix.
include(GNUInstallDirs)
set(data ${CMAKE_INSTALL_DATADIR})
set(here ${CMAKE_CURRENT_BINARY_DIR})

install(TARGETS proxlens proxlens-cli)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/resources/lessons
        DESTINATION ${data}/doc/proxlens)
install(FILES copyright ${PROJECT_SOURCE_DIR}/LICENSE ${PROJECT_SOURCE_DIR}/CITATION.cff
        DESTINATION ${data}/doc/proxlens)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${data}/doc/proxlens)

if(NOT UNIX OR APPLE)
  return()
endif()

install(FILES proxlens.desktop DESTINATION ${data}/applications)
install(FILES proxlens.xml DESTINATION ${data}/mime/packages)
install(FILES org.proxlens.ProxLens.metainfo.xml DESTINATION ${data}/metainfo)
install(FILES ${PROJECT_SOURCE_DIR}/resources/icons/proxlens.svg
        DESTINATION ${data}/icons/hicolor/scalable/apps)

# The command line describes itself, so its manual and completion cannot fall behind it.
install(CODE "
  set(program \"$<TARGET_FILE:proxlens-cli>\")
  set(sources \"${CMAKE_CURRENT_SOURCE_DIR}\")
  set(here \"${here}\")")
install(SCRIPT WriteManuals.cmake)
install(FILES ${here}/proxlens.1.gz ${here}/proxlens-cli.1.gz
        DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${here}/proxlens-cli.bash DESTINATION ${data}/bash-completion/completions
        RENAME proxlens-cli)
install(FILES ${here}/_proxlens-cli DESTINATION ${data}/zsh/vendor-completions)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME proxlens)
set(CPACK_PACKAGE_CONTACT "ProxLens maintainers <proxlens@localhost>" CACHE STRING
    "The maintainer named in the Debian package")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "ProxLens restores blurred photographs, astronomical frames and microscope
stacks, and plots the optimisation as it runs. It has a window, a command
line, sample pictures and lessons.")
# dpkg-shlibdeps finds the linked libraries. Qt loads its plugins and a font only when it runs.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, qt6-image-formats-plugins, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "hicolor-icon-theme, shared-mime-info")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "qt6-wayland, bash-completion")
include(CPack)

# Defines proxlens_katex: KaTeX with its fonts, and Duktape to run it. All are built into the
# programs. Duktape is compiled here because its ready-made library cannot interrupt a script.
find_file(PROXLENS_KATEX katex.min.js PATHS /usr/share/javascript/katex NO_CMAKE_FIND_ROOT_PATH
          DOC "KaTeX's script, from Debian's libjs-katex")
find_path(PROXLENS_KATEX_FONTS KaTeX_Main-Regular.ttf PATHS /usr/share/fonts/truetype/katex
          NO_CMAKE_FIND_ROOT_PATH DOC "The folder of KaTeX's fonts, from Debian's fonts-katex")
find_path(PROXLENS_DUKTAPE duktape.c PATHS /usr/share/duktape NO_CMAKE_FIND_ROOT_PATH
          DOC "The folder of Duktape's source, from Debian's duktape-dev")
if(NOT PROXLENS_KATEX OR NOT PROXLENS_KATEX_FONTS OR NOT PROXLENS_DUKTAPE)
  message(FATAL_ERROR "KaTeX or Duktape was not found. Install libjs-katex, fonts-katex and "
                      "duktape-dev, or set PROXLENS_KATEX, PROXLENS_KATEX_FONTS and PROXLENS_DUKTAPE.")
endif()

# It is interrupted where the heap's user data, a count of the checks that are left, runs out.
set(duktape ${PROJECT_BINARY_DIR}/embedded/interruptible_duktape.c)
file(CONFIGURE OUTPUT ${duktape} CONTENT "#define DUK_COMPILING_DUKTAPE
#include <duk_config.h>
#define DUK_USE_INTERRUPT_COUNTER
#define DUK_USE_EXEC_TIMEOUT_CHECK(checksLeft) (--*(int*)(checksLeft) < 0)
#include <duktape.c>
")
add_library(proxlens_katex STATIC ${duktape})
target_include_directories(proxlens_katex SYSTEM PUBLIC ${PROXLENS_DUKTAPE})
# Their notices go wherever the programs do.
include(GNUInstallDirs)
foreach(package IN ITEMS libjs-katex duktape-dev)
  install(FILES /usr/share/doc/${package}/copyright OPTIONAL RENAME copyright-${package}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/proxlens)
endforeach()
# Its warnings are not ours to mend.
set_source_files_properties(${duktape} PROPERTIES COMPILE_OPTIONS "-w;-O1")

file(GLOB fonts ${PROXLENS_KATEX_FONTS}/KaTeX_*.ttf)
proxlens_embed(proxlens_katex embeddedKatex ${PROXLENS_KATEX} ${fonts})

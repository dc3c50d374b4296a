# Language level, warnings and output folders for every target.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(MSVC)
  add_compile_options(/W3 /utf-8 $<$<BOOL:${PROXLENS_WARNINGS_AS_ERRORS}>:/WX>)
else()
  # The hot loops are explicit vector code, so -O3 would only lengthen the build.
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  # Designated initialisers leave members at their defaults on purpose.
  add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers -fno-math-errno
                      $<$<BOOL:${PROXLENS_WARNINGS_AS_ERRORS}>:-Werror>)
  if(PROXLENS_SANITIZE)
    add_compile_options(-fsanitize=${PROXLENS_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
    add_link_options(-fsanitize=${PROXLENS_SANITIZE})
  endif()
  if(PROXLENS_SANITIZE STREQUAL "thread")
    # HWY_FENCE only restrains the optimiser, so ThreadSanitizer misses nothing by ignoring it.
    add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)
  endif()
endif()

# Lists the files below the current folder that match the patterns, so a new file needs no entry.
function(proxlens_glob variable)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

# Most of a first build would go on the libraries' headers, once for each file. So those are
# precompiled, and the files of a folder are compiled as one. Each file still includes what it uses,
# and the preset `develop` compiles each alone.
set(PROXLENS_STANDARD_HEADERS
  <algorithm> <array> <chrono> <cmath> <complex> <deque> <filesystem> <functional> <map> <memory>
  <mutex> <numeric> <optional> <random> <set> <span> <stop_token> <string> <variant> <vector>
  <fmt/format.h>)
set(PROXLENS_QT_HEADERS
  <QApplication> <QBoxLayout> <QCheckBox> <QComboBox> <QImage> <QLabel> <QPainter> <QPushButton>
  <QTimer> <QToolButton> <QWidget>)

function(proxlens_precompile target)
  if(PROXLENS_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE ${ARGN})
  endif()
endfunction()

function(proxlens_compile_by_folder target)
  if(NOT PROXLENS_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes an included source file for a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source IN LISTS sources)
    get_filename_component(path ${source} ABSOLUTE)
    get_source_file_property(generated ${source} GENERATED)
    if(generated)
      continue()
    endif()
    # A file of vector kernels includes itself once for each instruction set.
    file(STRINGS ${path} kernels REGEX "HWY_TARGET_INCLUDE" LIMIT_COUNT 1)
    if(kernels AND PROXLENS_SANITIZE MATCHES address AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
      # Highway wraps each vector in a struct, and these checks would keep every one on the stack.
      # Each load and store of an array is still checked.
      set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS
        "-O2;-fno-sanitize-address-use-after-scope;-fno-sanitize=null,alignment,object-size")
    elseif(NOT kernels)
      get_filename_component(folder ${path} DIRECTORY)
      file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
      string(REPLACE / _ folder ${folder})
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()
endfunction()

# proxlens_optimise(TARGET FULL|LIGHT): for plain loops that must be vectorised, or for code whose
# speed nobody feels, which then compiles much sooner.
function(proxlens_optimise target level)
  set(FULL -O3 -fno-trapping-math)
  set(LIGHT -Og)
  if(NOT MSVC AND NOT PROXLENS_SANITIZE)
    target_compile_options(${target} PRIVATE "$<$<CONFIG:Release>:${${level}}>")
  endif()
endfunction()

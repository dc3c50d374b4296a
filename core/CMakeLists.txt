# Four libraries, so that the linker holds the layers apart too.

# proxlens_add_part(LIBRARY FULL|LIGHT SOURCE...): sources of a library that are optimised otherwise.
function(proxlens_add_part library level)
  string(TOLOWER ${library}_${level} part)
  add_library(${part} OBJECT ${ARGN})
  target_include_directories(${part} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${part} PRIVATE fmt::fmt nlohmann_json::nlohmann_json hwy::hwy)
  proxlens_optimise(${part} ${level})
  proxlens_compile_by_folder(${part})
  target_sources(${library} PRIVATE $<TARGET_OBJECTS:${part}>)
endfunction()

# Arrays and settings in, arrays and a report out. It knows no Qt and no file.
proxlens_glob(sources base/*.cpp array/*.cpp image/*.cpp metrics/*.cpp operators/*.cpp psf/*.cpp
              model/*.cpp solvers/*.cpp estimate/*.cpp check/*.cpp restore/*.cpp)
if(WIN32)
  list(FILTER sources EXCLUDE REGEX "_posix\\.cpp$")
else()
  list(FILTER sources EXCLUDE REGEX "_windows\\.cpp$")
endif()
add_library(proxlens_core STATIC ${sources})
target_include_directories(proxlens_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(proxlens_core
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Eigen3::Eigen hwy::hwy TBB::tbb PkgConfig::FFTW PkgConfig::MUPARSER)
proxlens_glob(sources parameters/*.cpp recipe/*.cpp)
proxlens_glob(text_sources io/csv.cpp io/text_table.cpp)
proxlens_add_part(proxlens_core LIGHT ${sources} ${text_sources})
target_link_libraries(proxlens_core_light PRIVATE PkgConfig::MUPARSER)
# The search for a blur and the networks have plain loops, which GCC vectorises only at -O3.
proxlens_glob(sources blind/*.cpp learned/*.cpp)
proxlens_add_part(proxlens_core FULL ${sources})
proxlens_precompile(proxlens_core ${PROXLENS_STANDARD_HEADERS})
set_source_files_properties(base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS PROXLENS_VERSION="${PROJECT_VERSION}")
# The macros of <windows.h> stay in this one file.
set_source_files_properties(base/platform_windows.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Eigen is slow to optimise, and these matrices have at most eleven rows.
if(NOT MSVC)
  set_source_files_properties(solvers/rules/ritz_values.cpp PROPERTIES
    COMPILE_OPTIONS -Og SKIP_PRECOMPILE_HEADERS ON)
endif()

# Problems, races and their tables, which the Python module shares. It knows no Qt either. It reads
# a picture only through `readImage` and `decodeImage`, which proxlens_io or the module supplies.
proxlens_glob(sources samples/*.cpp experiments/problems/*.cpp races/dense_operator.cpp)
add_library(proxlens_problems STATIC ${sources})
target_link_libraries(proxlens_problems PUBLIC proxlens_core PRIVATE Eigen3::Eigen)
proxlens_glob(others races/*.cpp experiments/*.cpp workflow/study/gap.cpp workflow/study/study.cpp
              workflow/files/result_json.cpp workflow/files/trace_csv.cpp)
list(FILTER others EXCLUDE REGEX "_files\\.cpp$")
list(REMOVE_ITEM others ${sources})
proxlens_add_part(proxlens_problems LIGHT ${others})
set(taken ${sources} ${others} ${text_sources})
set(libraries proxlens_core proxlens_problems)

if(NOT PROXLENS_PYTHON_ONLY)
  proxlens_glob(sources io/*.cpp)
  list(REMOVE_ITEM sources ${taken})
  add_library(proxlens_io STATIC ${sources})
  target_link_libraries(proxlens_io
    PUBLIC proxlens_core
    PRIVATE Qt6::Gui PNG::PNG JPEG::JPEG TIFF::TIFF ZLIB::ZLIB PkgConfig::CFITSIO
            proxlens_optional_libraries)

  proxlens_glob(sources workflow/preview/*.cpp workflow/tiles/*.cpp)
  add_library(proxlens_workflow STATIC ${sources})
  target_link_libraries(proxlens_workflow PUBLIC proxlens_problems proxlens_io PRIVATE Eigen3::Eigen)
  proxlens_glob(others workflow/*.cpp races/*.cpp experiments/*.cpp teaching/*.cpp)
  list(REMOVE_ITEM others ${sources} ${taken})
  proxlens_add_part(proxlens_workflow LIGHT ${others})
  list(APPEND libraries proxlens_io proxlens_workflow)
endif()

foreach(library IN LISTS libraries)
  proxlens_compile_by_folder(${library})
endforeach()

set(networks ${PROJECT_SOURCE_DIR}/resources/networks)
proxlens_embed(proxlens_core embeddedNetwork ${networks}/edges.bin ${networks}/judge.bin
               ${networks}/fusion.bin ${networks}/prior-1.bin)
include(samples/Photographs.cmake)

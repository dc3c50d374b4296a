proxlens_glob(sources *.cpp)
add_library(proxlens_core STATIC ${sources})
target_include_directories(proxlens_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(proxlens_core
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Eigen3::Eigen hwy::hwy TBB::tbb PkgConfig::FFTW
          Qt6::Gui PNG::PNG JPEG::JPEG TIFF::TIFF ZLIB::ZLIB PkgConfig::CFITSIO)
set_source_files_properties(base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS PROXLENS_VERSION="${PROJECT_VERSION}")
# The estimate of the blur is made of plain loops, which GCC vectorises only at -O3.
proxlens_glob(blind_sources blind/*.cpp)
if(NOT MSVC AND NOT PROXLENS_SANITIZE)
  set_source_files_properties(${blind_sources} PROPERTIES
    COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3;-fno-trapping-math>")
endif()
include(samples/Photographs.cmake)
set(networks ${PROJECT_SOURCE_DIR}/resources/networks)
proxlens_embed(proxlens_core embeddedNetwork ${networks}/edges.bin ${networks}/judge.bin)

proxlens_glob(sources *.cpp)
add_library(proxlens_core STATIC ${sources})
target_include_directories(proxlens_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(proxlens_core
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Eigen3::Eigen hwy::hwy TBB::tbb PkgConfig::FFTW
          Qt6::Gui PNG::PNG JPEG::JPEG TIFF::TIFF ZLIB::ZLIB PkgConfig::CFITSIO)
set_source_files_properties(base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS PROXLENS_VERSION="${PROJECT_VERSION}")
include(samples/Photographs.cmake)

# A project of its own, since libFuzzer needs Clang; scripts/fuzz configures it. Only the parsers
# are compiled again, with the sanitizers. All else comes from the ordinary build's libraries.
cmake_minimum_required(VERSION 3.22)
project(ProxLensFuzz LANGUAGES C CXX)

get_filename_component(root ../.. ABSOLUTE)
set(PROXLENS_SANITIZE fuzzer,address,undefined,float-cast-overflow)
include(${root}/cmake/Compiler.cmake)
include(${root}/cmake/Dependencies.cmake)
# LibRaw asks for OpenMP, which it links itself. Clang would look for a runtime of its own.
if(TARGET PkgConfig::RAW)
  set_target_properties(PkgConfig::RAW PROPERTIES INTERFACE_LINK_OPTIONS "")
endif()

set(parsers
  core/base/text core/parameters/choice core/parameters/parameter
  core/io/matrix_file core/base/messages core/io/text_file core/io/text_table
  core/io/formats/format core/io/formats/npy core/io/formats/pnm
  core/io/formats/raw_layout core/io/formats/samples core/io/formats/stack_description
  core/io/formats/tiff_reader core/io/npy_array core/recipe/recipe_json core/recipe/recipe_options
  ui/project/project ui/project/project_checks ui/project/version_1 ui/project/version_2_reader
  ui/project/manifest_values ui/project/stored_blur core/recipe/psf_grid core/recipe/flaws
  core/image/brush core/image/arrangement core/base/shell
  core/io/formats/instruments/mrc core/io/formats/instruments/xisf
  core/io/formats/instruments/xisf_block core/io/formats/jpeg_segments
  core/io/formats/photographs/raw_signature core/io/formats/stacks/lsm_description
  core/io/formats/stacks/lsm_repair core/io/formats/stacks/micro_manager
  core/io/formats/stacks/microscope core/io/formats/stacks/ome_set core/io/formats/stacks/ome_xml
  core/io/formats/stacks/ome_modulo core/io/formats/instruments/xisf_cards
  core/io/formats/photographs/heif_layout core/io/formats/png_chunks tests/support/made_heif
  core/io/formats/tiff_contents core/io/formats/tiff_entries core/io/formats/tiff_samples
  tests/support/made_files ui/project/zip_archive core/teaching/lesson core/teaching/lesson_button
  core/teaching/lesson_slider core/parameters/formula core/races/race_text
  core/teaching/lesson_number core/teaching/lesson_files ui/typeset/math_spans ui/typeset/rich_text
  ui/typeset/katex_boxes ui/typeset/svg_path ui/typeset/typeset ui/typeset/figure
  ui/classwork/hand_in ui/classwork/hand_in_text ui/classwork/notebook ui/classwork/notebook_keys)
list(TRANSFORM parsers REPLACE ".+" "${root}/\\0.cpp")

add_executable(proxlens-fuzz parsers.cpp ${parsers})
target_include_directories(proxlens-fuzz PRIVATE ${root})
# The libraries hold the parsers too, compiled together with their neighbours. The first copy wins.
target_link_options(proxlens-fuzz PRIVATE -Wl,--allow-multiple-definition)
target_link_libraries(proxlens-fuzz PRIVATE ${PROXLENS_LIBRARIES}
  fmt::fmt nlohmann_json::nlohmann_json hwy::hwy TBB::tbb PkgConfig::FFTW PkgConfig::MUPARSER
  Qt6::Widgets PNG::PNG JPEG::JPEG TIFF::TIFF ZLIB::ZLIB PkgConfig::CFITSIO PkgConfig::ZIP
  Qt6::Svg Qt6::PrintSupport proxlens_qcustomplot proxlens_optional_libraries)

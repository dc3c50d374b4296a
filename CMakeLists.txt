cmake_minimum_required(VERSION 3.22)
project(ProxLens VERSION 0.1.0 DESCRIPTION "Deblurs images and shows the optimisation at work"
        LANGUAGES C CXX)

option(PROXLENS_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(PROXLENS_BUILD_TESTS "Build the tests and benchmarks" ON)
option(PROXLENS_PRECOMPILE "Precompile the libraries' headers" ON)
option(PROXLENS_UNITY "Compile the files of each folder as one" ON)
set(PROXLENS_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)

add_subdirectory(core)
add_subdirectory(ui)
add_subdirectory(app)
add_subdirectory(packaging)
if(PROXLENS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

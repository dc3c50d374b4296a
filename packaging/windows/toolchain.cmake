# Cross-compiles for 64-bit Windows with Debian's MinGW-w64. The environment's
# PROXLENS_WINDOWS_PREFIX is where the libraries are; libraries.sh sets it.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
# Only the POSIX flavour has std::thread.
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# GCC spills AVX registers as if the stack were aligned to 32 bytes, which on Windows it is not
# (GCC bug 54412). The assembler turns each such move into its unaligned twin.
set(CMAKE_C_FLAGS_INIT -Wa,-muse-unaligned-vector-move)
# libraries.sh says what is mended.
set(CMAKE_CXX_FLAGS_INIT "${CMAKE_C_FLAGS_INIT} -isystem $ENV{PROXLENS_WINDOWS_PREFIX}/mended")
# Without futexes, GCC 12's own semaphore loses wake-ups, and a thread that is asked to stop hangs.
string(APPEND CMAKE_CXX_FLAGS_INIT " -D_GLIBCXX_USE_POSIX_SEMAPHORE")

# Qt guards its stack, and MinGW links the guard's library only when the linker is told too.
foreach(kind IN ITEMS EXE MODULE SHARED)
  set(CMAKE_${kind}_LINKER_FLAGS_INIT -fstack-protector)
endforeach()

list(APPEND CMAKE_FIND_ROOT_PATH $ENV{PROXLENS_WINDOWS_PREFIX} /usr/x86_64-w64-mingw32)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
set(ENV{PKG_CONFIG_LIBDIR}
    $ENV{PROXLENS_WINDOWS_PREFIX}/lib/pkgconfig:$ENV{PROXLENS_WINDOWS_PREFIX}/share/pkgconfig)

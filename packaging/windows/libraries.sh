# shellcheck shell=bash
# The libraries of the Windows build, cross-compiled from Debian's source packages into $prefix.
# A library is built again only when its recipe changes, and a build that was cut short goes on.
# shellcheck disable=SC2154  # $root, $jobs and $cache come from scripts/lib.

windows=$cache/windows
prefix=$windows/prefix
toolchain=$root/packaging/windows/toolchain.cmake
export PROXLENS_WINDOWS_PREFIX=$prefix
triplet=x86_64-w64-mingw32
# shellcheck disable=SC2034  # For the scripts that source this.
windows_library_folders=("$prefix/bin" "/usr/$triplet/lib" /usr/lib/gcc/"$triplet"/*-posix)
# toolchain.cmake says why.
unaligned=-Wa,-muse-unaligned-vector-move

# RELEASE PACKAGE, each after those it needs. Qt is Debian 13's, which knows Windows 11.
windows_libraries=(
  "bookworm libpng1.6" "bookworm libjpeg-turbo" "trixie qt6-base" "trixie qt6-svg"
  "bookworm libwebp" "bookworm qt6-imageformats" "bookworm qcustomplot"
  "bookworm fmtlib" "bookworm highway" "bookworm onetbb" "bookworm fftw3" "bookworm muparser"
  "bookworm libzstd" "bookworm lz4" "bookworm xz-utils" "bookworm tiff" "bookworm libzip"
  "bookworm cfitsio" "bookworm lcms2" "bookworm exiv2" "bookworm libraw"
  "bookworm libde265" "bookworm dav1d" "bookworm libheif" "bookworm brotli" "bookworm jpeg-xl"
  "bookworm imath" "bookworm openexr")

# In the recipes, $source is the unpacked package and the current folder is the library's own.

# with_cmake [OPTION...]
with_cmake() {
  cmake -S "$source" -B . -G Ninja --toolchain "$toolchain" -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_{C,CXX}_FLAGS_RELEASE="-O2 -DNDEBUG" -DCMAKE_INSTALL_PREFIX="$prefix" \
    -DBUILD_SHARED_LIBS=ON -DBUILD_TESTING=OFF "$@"
  cmake --build . --parallel "$jobs"
  cmake --install .
}

# with_autotools [OPTION...]
with_autotools() {
  if [[ ! -f Makefile ]]; then
    PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig "$source/configure" --host=$triplet --prefix="$prefix" \
      --disable-static CC=$triplet-gcc-posix CXX=$triplet-g++-posix {C,CXX}FLAGS="-O2 $unaligned" \
      CPPFLAGS="-I$prefix/include" LDFLAGS="-L$prefix/lib" "$@"
  fi
  make -j "$jobs" install
}

recipe_libpng1.6() { with_cmake -DPNG_{STATIC,EXECUTABLES,TESTS}=OFF; }
recipe_libjpeg-turbo() { with_cmake -DENABLE_STATIC=OFF -DWITH_TURBOJPEG=OFF; }

qt_options=(-DQT_UNITY_BUILD=ON -DBUILD_WITH_PCH=OFF -DQT_BUILD_{EXAMPLES,TESTS}"=OFF"
  -DQT_GENERATE_SBOM=OFF)

# Adds what Debian's source of Qt lacks for Windows.
complete_qt() {
  local fonts=$source/src/gui/text/windows/qwindowsfontdatabase_p.h
  local headers=$source/src/3rdparty/wintab wine mingw
  # Built without DirectWrite, Qt 6.8.2 still names one of its types.
  grep -q '<dwrite.h>' "$fonts" || sed -i 's/^QT_BEGIN_NAMESPACE/#include <dwrite.h>\n&/' "$fonts"
  # Debian leaves out the headers for tablets, and those for screen readers are too old in MinGW 10.
  wine=$(debian_source bookworm wine)
  mingw=$(debian_source trixie mingw-w64)
  mkdir -p "$headers"
  cp -p "$wine/include/pktdef.h" "$mingw"/mingw-w64-headers/include/uiautomation*.h "$headers"
  printf '%s\n' '#define API WINAPI' '#define DECL_WINELIB_TYPE_AW(type) typedef type##W type;' |
    cat - "$wine/include/wintab.h" >"$headers/wintab.h"
}

recipe_qt6-base() {
  local unused=(-DFEATURE_{androiddeployqt,concurrent,dbus,icu,network,qmake,sql,xml,zstd}"=OFF")
  # moc and rcc run here, and must be of the same version.
  cmake -S "$source" -B host -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_{C,CXX}_FLAGS_RELEASE=-O0 \
    -DQT_USE_DEFAULT_CMAKE_OPTIMIZATION_FLAGS=ON -DCMAKE_INSTALL_PREFIX="$windows/host" \
    "${qt_options[@]}" "${unused[@]}" -DFEATURE_{gui,testlib,glib}=OFF \
    -DINPUT_openssl=no
  cmake --build host --parallel "$jobs"
  cmake --install host
  complete_qt
  # This compiler crashes on the protection against stack clashes, which Windows has anyway.
  with_qt "${unused[@]}" -DINPUT_{opengl,openssl}=no -DFEATURE_{vulkan,direct2d,directwrite}=OFF \
    -DFEATURE_{textmarkdownwriter,textodfwriter,stack_clash_protection}=OFF
}

# with_qt [OPTION...]: a module of Qt. It only draws the window, so size comes before speed.
with_qt() {
  with_cmake "${qt_options[@]}" -DQT_HOST_PATH="$windows/host" -DFEATURE_optimize_size=ON \
    -DQT_ALLOW_MISSING_TOOLS_PACKAGES=ON "$@"
}

recipe_qt6-svg() { with_qt; }
recipe_libwebp() {
  with_cmake -DWEBP_BUILD_{ANIM_UTILS,CWEBP,DWEBP,GIF2WEBP,IMG2WEBP,VWEBP,WEBPINFO,WEBPMUX,EXTRAS}=OFF
}
recipe_qt6-imageformats() { with_qt -DQT_NO_PACKAGE_VERSION_CHECK=ON -DINPUT_tiff=no; }
# One file, which ProxLens compiles itself.
recipe_qcustomplot() { cp "$source"/qcustomplot.{h,cpp} "$prefix/include"; }
recipe_fmtlib() { with_cmake -DBUILD_SHARED_LIBS=OFF -DFMT_{DOC,TEST}=OFF; }
recipe_highway() {
  with_cmake -DBUILD_SHARED_LIBS=OFF -DHWY_ENABLE_{CONTRIB,EXAMPLES,TESTS}=OFF
  # The mathematical functions are only a header, of the part that is not built.
  cp -r "$source/hwy/contrib" "$prefix/include/hwy"
}
recipe_onetbb() {
  with_cmake -DTBB_{TEST,STRICT}=OFF -DTBBMALLOC_BUILD=OFF -DTBB_ENABLE_IPO=OFF \
    -DTBB_DISABLE_HWLOC_AUTOMATIC_SEARCH=ON
}
recipe_fftw3() {
  # The instruction sets of Debian's own build.
  local options=(--enable-{shared,sse2,avx} --disable-{doc,fortran} --with-our-malloc)
  mkdir -p double single
  (cd double && with_autotools "${options[@]}")
  (cd single && with_autotools "${options[@]}" --enable-float)
}
recipe_muparser() { with_cmake -DENABLE_{SAMPLES,OPENMP,WIDE_CHAR}=OFF; }
recipe_libzstd() { source+=/build/cmake with_cmake -DZSTD_BUILD_{PROGRAMS,STATIC}=OFF; }
recipe_lz4() { source+=/build/cmake with_cmake -DLZ4_BUILD_{CLI,LEGACY_LZ4C}=OFF; }
recipe_xz-utils() {
  with_autotools --disable-{xz,xzdec,lzmadec,lzmainfo,scripts,doc,nls}
}
recipe_tiff() { with_cmake -Dtiff-{tools,tests,contrib,docs}=OFF -Dcxx=OFF; }
recipe_libzip() {
  with_cmake -DBUILD_{TOOLS,REGRESS,EXAMPLES,DOC}=OFF -DENABLE_{BZIP2,LZMA,WINDOWS_CRYPTO}=OFF
}
recipe_cfitsio() { with_cmake -DUSE_CURL=OFF -DUSE_PTHREADS=ON -DTESTS=OFF -DUTILS=OFF; }
recipe_lcms2() { with_autotools --without-{jpeg,tiff}; }
recipe_exiv2() {
  with_cmake -DEXIV2_BUILD_{SAMPLES,EXIV2_COMMAND}=OFF -DEXIV2_ENABLE_BMFF=ON \
    -DEXIV2_ENABLE_XMP=OFF -DCMAKE_CXX_FLAGS_RELEASE="-O1 -DNDEBUG"
}
recipe_libraw() {
  (cd "$source" && autoreconf --install)
  # Only the thread-safe one of its two libraries, as a DLL.
  MAKEFLAGS="lib_LTLIBRARIES=lib/libraw_r.la" \
    with_autotools --disable-{examples,openmp,jasper,lcms} LIBS=-lws2_32
}
recipe_libde265() { with_cmake -DENABLE_{SDL,DECODER,ENCODER}=OFF; }
recipe_dav1d() {
  meson setup . "$source" --cross-file "$root/packaging/windows/meson.ini" --prefix "$prefix" \
    --libdir lib -Doptimization=2 -Denable_{tools,tests}=false -Dc_args=$unaligned
  ninja -j "$jobs" install
}
recipe_libheif() {
  with_cmake -DWITH_{EXAMPLES,X265,AOM,RAV1E,SvtEnc,GDK_PIXBUF}=OFF -DENABLE_PLUGIN_LOADING=OFF
}
recipe_brotli() { with_cmake -DBROTLI_DISABLE_TESTS=ON; }
recipe_jpeg-xl() {
  with_cmake -DJPEGXL_FORCE_SYSTEM_{BROTLI,HWY,LCMS2}=ON -DCMAKE_CXX_FLAGS_RELEASE="-O1 -DNDEBUG" \
    -DJPEGXL_ENABLE_{TOOLS,DOXYGEN,MANPAGES,BENCHMARK,EXAMPLES,JNI,SJPEG,OPENEXR,SKCMS}=OFF
}
recipe_imath() { with_cmake -DIMATH_INSTALL_PKG_CONFIG=ON; }
recipe_openexr() { with_cmake -DOPENEXR_{BUILD_TOOLS,INSTALL_EXAMPLES}=OFF -DOPENEXR_INSTALL_PKG_CONFIG=ON; }

# build_windows_library RELEASE PACKAGE
build_windows_library() {
  local package=$2 folder=$windows/build/$2 recipe source
  recipe=$(echo "$1" && declare -f "recipe_$package")
  [[ -f $folder/done && $(<"$folder/done") == "$recipe" ]] && return
  echo "Building $package for Windows. Its log is $folder/log." >&2
  mkdir -p "$folder" "$prefix/include" "$prefix/licences"
  source=$(debian_source "$1" "$package" 2>"$folder/log")
  (cd "$folder" && "recipe_$package") >>"$folder/log" 2>&1
  cp "$source/debian/copyright" "$prefix/licences/$package.txt" 2>/dev/null ||
    cat "$source"/[Ll][Ii][Cc][Ee][Nn][CcSs][Ee]* >"$prefix/licences/$package.txt"
  echo "$recipe" >"$folder/done"
}

# GCC 12.2 makes a path from narrow text as if it were Latin-1, but gives it back as UTF-8 (its bug
# 95048). The toolchain prefers this copy of the header, which reads UTF-8 as later releases do.
mend_paths() {
  local header=bits/fs_path.h original
  original=$($triplet-g++-posix -print-file-name=include/c++)/$header
  mkdir -p "$prefix/mended/bits"
  sed 's/_UCvt : std::codecvt<wchar_t, char, std::mbstate_t>/_UCvt : std::codecvt_utf8_utf16<wchar_t>/' \
    "$original" >"$prefix/mended/$header"
  touch -r "$original" "$prefix/mended/$header"
}

build_windows_libraries() {
  local library
  # zlib comes ready built, and the others are headers alone.
  mkdir -p "$prefix"/{lib/pkgconfig,share/cmake,include}
  cp /usr/$triplet/lib/pkgconfig/zlib.pc "$prefix/lib/pkgconfig"
  cp -ru /usr/include/{eigen3,nlohmann,CLI} "$prefix/include"
  cp -ru /usr/share/eigen3 "$prefix/share"
  cp -ru /usr/share/cmake/{nlohmann_json,CLI11} "$prefix/share/cmake"
  mend_paths
  for library in "${windows_libraries[@]}"; do
    # shellcheck disable=SC2086  # The release and the package.
    build_windows_library $library
  done
}

# copy_windows_licences FOLDER: each library's, and a list of where their sources are.
copy_windows_licences() {
  local package
  cp "$prefix"/licences/*.txt "$1"
  # Debian's notices refer to these by name.
  cp -rL /usr/share/common-licenses "$1"
  echo "The libraries are built from these source packages of Debian:" >"$1/README.txt"
  printf '  %s\n' "${windows_libraries[@]}" >>"$1/README.txt"
  for package in gcc-mingw-w64-base mingw-w64-common libz-mingw-w64 libeigen3-dev libcli11-dev \
    nlohmann-json3-dev libjs-katex fonts-katex duktape-dev; do
    cp "/usr/share/doc/$package/copyright" "$1/$package.txt"
    dpkg-query -W -f '  ${source:Package} ${source:Version}\n' "$package" >>"$1/README.txt"
  done
  echo "ProxLens's packaging/windows/libraries.sh has their options and any changes." >>"$1/README.txt"
}

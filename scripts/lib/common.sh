# shellcheck shell=bash
# Sourced by every script: where things are, installing packages, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${PROXLENS_BUILD_DIR:-$root/build}
jobs=${PROXLENS_JOBS:-$(getconf _NPROCESSORS_ONLN)}

# Relative paths in the compiler cache let every checkout share it.
export CCACHE_BASEDIR=$root
# Without these it would not cache what uses a precompiled header.
export CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime

# install_packages GROUP...: installs what is missing from those groups of packages.txt.
install_packages() {
  local group package missing=() sudo=()
  if ! command -v dpkg-query >/dev/null; then
    echo "Not a Debian system: install the equivalents of scripts/packages.txt yourself." >&2
    return
  fi
  while read -r group package; do
    [[ -n $package && " $* " == *" $group "* ]] || continue
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done <"$root/scripts/packages.txt"
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || sudo=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure [CMAKE OPTION...]: prepares the build folder, optimised.
# shellcheck disable=SC2120  # Other scripts pass the options.
configure() {
  local options=("$@")
  if [[ ! -f $build/CMakeCache.txt ]]; then
    options+=(-G Ninja -DCMAKE_BUILD_TYPE=Release)
    if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  elif [[ $# -eq 0 && (-f $build/build.ninja || -f $build/Makefile) ]]; then
    return
  fi
  cmake -S "$root" -B "$build" --log-level=WARNING "${options[@]}" >&2
}

# install_requirements GROUP [PIP OPTION...]: installs that group of requirements.txt, with what it
# needs, into $build/pip/GROUP. Debian's Python is the one that sees Debian's packages.
install_requirements() {
  local folder=$build/pip/$1 wanted
  wanted=$(sed -n "s/^$1 //p" "$root/scripts/requirements.txt")
  [[ -f $folder/installed && $(<"$folder/installed") == "$wanted" ]] && return
  rm -rf "$folder"
  /usr/bin/python3 -m pip install --quiet --root-user-action=ignore --no-compile \
    --target "$folder" --requirement <(echo "$wanted") "${@:2}" >&2
  echo "$wanted" >"$folder/installed"
}

# configure_python: adds the Python module to the build. It needs the packages of the group test.
configure_python() {
  install_requirements test --no-deps
  grep -qs '^PROXLENS_PYTHON:BOOL=ON' "$build/CMakeCache.txt" ||
    configure -DPROXLENS_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3 \
      -Dnanobind_DIR="$build/pip/test/nanobind/cmake"
}

# project_version: prints it.
project_version() {
  sed -n 's/^project(ProxLens VERSION \([0-9.]*\).*/\1/p' "$root/CMakeLists.txt"
}

# build_targets TARGET...
build_targets() {
  configure
  cmake --build "$build" --parallel "$jobs" --target "$@" >&2
}

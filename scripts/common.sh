# Shared by the scripts beside it: installs what is missing, and configures build/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

build_packages=(g++ cmake ninja-build ccache libboost-dev libgmp-dev libmpfr-dev libflint-dev libeigen3-dev
  nlohmann-json3-dev libcli11-dev libfmt-dev libsbml5-dev libxml2-dev libgtest-dev libgmock-dev librapidcheck-dev)

is_installed() { [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]; }

# need PACKAGE...
need() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt. The build needs what Debian calls: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing: ${missing[*]}" >&2
  if [ "$(id -u)" -ne 0 ]; then
    command -v sudo >/dev/null || { echo "That takes root: apt-get install ${missing[*]}" >&2; exit 2; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure [CMAKE-OPTION...]
configure() {
  need "${build_packages[@]}"
  [ -e /usr/include/flint/arb.h ] || need libflint-arb-dev # Arb is part of FLINT from version 3 on
  if [ ! -e build/build.ninja ] && [ ! -e build/Makefile ]; then
    rm -f build/CMakeCache.txt # of a configuration that failed
    cmake --preset release "-DCMAKE_CXX_COMPILER_LAUNCHER=$(command -v ccache || true)" "$@"
  elif [ $# -gt 0 ]; then
    cmake -B build "$@"
  fi
}

cores=$(getconf _NPROCESSORS_ONLN)

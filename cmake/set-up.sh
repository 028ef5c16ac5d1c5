# shellcheck shell=bash
# Shared by scenarios/run, tests/run and .ci/run. Nothing is installed, and so no root is needed,
# while what is there already will do.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

build_packages=(build-essential cmake ninja-build libhwy-dev libboost-dev libeigen3-dev libfmt-dev
  nlohmann-json3-dev libtomlplusplus-dev libcli11-dev libhdf5-dev libpugixml-dev zlib1g-dev
  libzip-dev liblz4-dev liblzma-dev libnlopt-cxx-dev)
mpi_packages=(libopenmpi-dev openmpi-bin)

# Installs those of the Debian packages that are missing, or says how to and fails.
install_packages() {
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    as_root=(sudo)
    [[ -t 0 ]] || as_root+=(--non-interactive)
  fi
  echo "Installing: ${missing[*]}" >&2
  # apt fails while another runs, so scripts that run side by side take turns.
  local in_turn=(flock --close "$root/cmake/set-up.sh" "${as_root[@]}")
  if command -v apt-get >/dev/null && "${in_turn[@]}" apt-get update -qq &&
    "${in_turn[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2; then
    return 0
  fi
  echo "These could not be installed. Load modules that provide them, or have an administrator run:" >&2
  echo "  sudo apt-get install ${missing[*]}" >&2
  return 1
}

# need_command COMMAND PACKAGE...
need_command() {
  command -v "$1" >/dev/null || install_packages "${@:2}"
}

# Configures with the given CMake options, installing packages only if that fails, and builds.
build_project() {
  mkdir -p "$build"
  if ! cmake -S "$root" --preset release "$@" >"$build/configure.log" 2>&1; then
    install_packages "${build_packages[@]}" "${mpi_packages[@]}" || return
    rm -rf "$build/CMakeCache.txt" "$build/CMakeFiles"
    cmake -S "$root" --preset release "$@" >&2 || return
  fi
  cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" >&2
}

# use_venv FOLDER INTERPRETER: where need_python_packages installs, and what it makes that from.
use_venv() {
  venv=$1
  base_python=$2
  python=$venv/bin/python
}
use_venv "$build/venv" python3

# Makes sure that the environment has these Python packages. It sees those of the system too.
need_python_packages() {
  if ! "$python" -m pip --version >/dev/null 2>&1; then
    "$base_python" -c \
      'import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' \
      2>/dev/null || install_packages python3-venv python3-dev || return
    "$base_python" -m venv --clear --system-site-packages "$venv" || return
  fi
  "$python" -m pip install --quiet --disable-pip-version-check "$@" >&2
}

# Builds the tests, the benchmarks and the Python module as well.
build_for_development() {
  build_packages+=(libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev)
  need_python_packages -r "$root/tests/requirements.txt" &&
    build_project -DFISSURA_TESTS=ON -DFISSURA_PYTHON=ON "-DPython_EXECUTABLE=$python" "$@"
}

# shellcheck shell=bash disable=SC2034
# Shared by the scripts: where things are, and how to get the packages that each purpose needs.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${DCSWEEP_BUILD:-$root/build}
# Debian's Python modules belong to the system's interpreter, which need not be first on PATH.
python=${PYTHON:-/usr/bin/python3}
os_release=/etc/os-release
# shellcheck source=scripts/conda.sh
source "$root/scripts/conda.sh"

build_packages=(
  g++ cmake make ninja-build git pkg-config libopenmpi-dev openmpi-bin libhdf5-dev libeigen3-dev
  libtbb-dev libboost-dev libboost-test-dev libopenblas-pthread-dev libhwy-dev libtomlplusplus-dev
  libcli11-dev libfmt-dev nlohmann-json3-dev libxxhash-dev gnuplot-nox libjs-chart.js
  zlib1g-dev libzip-dev libmatio-dev coinor-libclp-dev libarpack2-dev
  python3-dev pybind11-dev python3-numpy
)
cluster_packages=(slurm-wlm munge iproute2 nftables procps)
test_packages=(
  python3-pytest python3-numpy python3-scipy python3-h5py python3-pandas hdf5-tools "${cluster_packages[@]}"
  python3-pytest-xdist dpkg-dev file qemu-user texlive-latex-recommended poppler-utils
  chromium-driver python3-selenium
  python3-pip python3-venv python3-setuptools python3-wheel python3-sklearn python3-joblib
)
lint_packages=(git clang-format-19 clang-tidy-19 shellcheck flake8 mypy)

is_installed() {
  # gnuplot comes in three packages that exclude each other.
  [[ $1 == gnuplot-nox ]] && command -v gnuplot >/dev/null && return
  [[ $(dpkg-query -W -f='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# Installs those of the packages that are missing, or else lists them. It never fails the caller:
# on a cluster the same software may come from environment modules.
need_packages() {
  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  ((EUID == 0)) || as_root=(sudo)
  if can_use_apt; then
    echo "Installing ${missing[*]}" >&2
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 && return
  fi
  echo "Going on without these Debian packages, which could not be installed: ${missing[*]}" >&2
}

is_administrator() {
  ((EUID != 0)) || return 0
  command -v sudo >/dev/null || return
  sudo -n true 2>/dev/null && return
  # Asking for the password of someone who is no administrator would be logged as an incident.
  [[ -t 0 && " $(id -Gn) " =~ \ (sudo|admin|wheel)\  ]]
}

can_use_apt() { command -v apt-get >/dev/null && is_administrator; }

# Debian's testing and unstable have no version number.
is_debian_12_or_later() {
  grep -qsE '^ID="?debian"?$' "$os_release" && ! grep -qE '^VERSION_ID="?([0-9]|1[01])\b' "$os_release"
}

is_configured() { [[ -f $build/cmake_install.cmake ]]; }

# Prints "conda" or "system" for the compiler that CMake has noted in the build folder, if any.
source_of_folder() {
  local compiler
  compiler=$(grep -hs '^set(CMAKE_CXX_COMPILER "' "$build"/CMakeFiles/*/CMakeCXXCompiler.cmake) || return 0
  if [[ $compiler == *-conda-linux-* ]]; then echo conda; else echo system; fi
}

forget_compiler() { rm -rf "$build/CMakeCache.txt" "$build/CMakeFiles"; }

# prepare_folder conda|system. A failed attempt with the other source has left its compiler behind.
prepare_folder() {
  local before
  before=$(source_of_folder)
  is_configured || [[ ${before:-$1} == "$1" ]] || forget_compiler
}

# Prints "conda", "system", or "either" for the system if it has everything, and otherwise conda.
package_source() {
  if [[ -n ${DCSWEEP_PACKAGES:-} ]]; then
    echo "$DCSWEEP_PACKAGES"
  elif is_configured && [[ -n $(source_of_folder) ]]; then
    source_of_folder
  elif is_in_conda_environment; then
    echo conda
  elif ! conda_tool >/dev/null || { is_debian_12_or_later && can_use_apt; }; then
    echo system
  elif [[ -n ${CXX:-}${LOADEDMODULES:-}${CMAKE_PREFIX_PATH:-} ]]; then
    echo either
  else
    echo conda
  fi
}

say_what_to_get() {
  local advice='Put micromamba, mamba or conda on PATH and run this again'
  ! conda_tool >/dev/null || advice='Run this again with DCSWEEP_PACKAGES=conda'
  echo "dcsweep needs a compiler and libraries that it cannot install here${1:+ ($1)}." >&2
  echo "$advice, or see docs/install.md." >&2
}

# need_tools build|test [CMAKE_OPTION...] provides the conda environment, or else Debian's packages.
need_tools() {
  local source lack=''
  source=$(package_source)
  if [[ $source != conda ]]; then
    prepare_folder system
    if [[ $source != either ]] && can_use_apt; then
      if [[ $1 == test ]]; then
        need_packages "${build_packages[@]}" "${test_packages[@]}"
      else
        need_packages "${build_packages[@]}"
      fi
      return
    fi
    [[ -x $python ]] || python=${PYTHON:-python3}
    ! check_system "${@:2}" || return 0
    [[ $source == either ]] || { say_what_to_get "$lack" && exit 1; }
    echo "The system lacks tools or libraries${lack:+ ($lack)}, so all come from conda." >&2
  fi
  prepare_folder conda
  enter_conda_environment
}

# The user may have loaded environment modules, so CMake is the judge of what is missing. Sets `lack`
# to where it has said so.
check_system() {
  ! is_configured || return 0
  command -v cmake >/dev/null || return
  mkdir -p "$build"
  configure "$build" "$@" 2>"$build/configure.log" && cat "$build/configure.log" >&2 && return
  # The next attempt may have another compiler.
  forget_compiler
  lack="$build/configure.log names them"
  return 1
}

# Clusters often set OMP_NUM_THREADS to 1, which nproc would give as its answer.
core_count() { env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc; }

# A compiler takes up to 2 GiB, and login nodes have many more cores than one user should take.
build_jobs() {
  local cores memory
  cores=$(core_count)
  memory=$(awk '/^MemAvailable/ { print int($2 / 2^21) }' /proc/meminfo)
  ((cores > memory)) && cores=$memory
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < 1 ? 1 : cores > 16 ? 16 : cores))}"
}

# configure FOLDER [CMAKE_OPTION...]
# CMake reads these variables for a new folder only, and the user's own choices win.
configure() (
  if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR-Ninja}; fi
  if command -v ccache >/dev/null; then
    export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER-ccache}
  fi
  cmake -S "$root" -B "$1" --log-level=NOTICE "${@:2}" >&2
)

# For tools that need each file's own flags, which the default build does not list.
configure_single_files() {
  single_files=$build/single-files
  configure "$single_files" -DCMAKE_UNITY_BUILD=OFF
}

# A file's tests stay in one process and in order, since they share fixtures such as a cluster.
run_pytest() {
  local spread=()
  if "$python" -c 'import xdist' 2>/dev/null; then spread=(-n "$(build_jobs)" --dist loadfile); fi
  "$python" -m pytest -q --durations=10 "${spread[@]}" "$@"
}

# build_target TARGET [CMAKE_OPTION...]
build_target() {
  configure "$build" "${@:2}"
  # ccache needs this setting to keep what uses a precompiled header. Huge pages speed up a compiler.
  CCACHE_SLOPPINESS=${CCACHE_SLOPPINESS-pch_defines,time_macros} \
    GLIBC_TUNABLES=${GLIBC_TUNABLES-glibc.malloc.hugetlb=1} \
    cmake --build "$build" --parallel "$(build_jobs)" --target "$1" >&2
}

# local_mpirun RANKS DCSWEEP ARGUMENT... keeps all traffic on this machine.
local_mpirun() {
  local mpirun=mpirun options=(--oversubscribe --bind-to none)
  ((EUID == 0)) && options+=(--allow-run-as-root)
  # Installing MPICH can turn Debian's mpirun into that one's.
  if [[ $(command -v mpirun) == /usr/bin/mpirun && -x /usr/bin/mpirun.openmpi ]]; then
    mpirun='mpirun.openmpi'
  fi
  if [[ $("$2" --version) == *MPICH* ]]; then
    mpirun=$(command -v mpirun.mpich || echo mpirun) options=()
  fi
  OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo "$mpirun" "${options[@]}" -n "$@"
}

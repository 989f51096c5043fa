# shellcheck shell=bash disable=SC2034
# Shared by the scripts: where things are, and which Debian packages each purpose needs.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${DCSWEEP_BUILD:-$root/build}
# Debian's Python modules belong to the system's interpreter, which need not be first on PATH.
python=${PYTHON:-/usr/bin/python3}

build_packages=(
  g++ cmake make ninja-build git pkg-config libopenmpi-dev openmpi-bin libhdf5-dev libeigen3-dev
  libtbb-dev libboost-dev libboost-test-dev libopenblas-pthread-dev libhwy-dev libtomlplusplus-dev
  libcli11-dev libfmt-dev nlohmann-json3-dev libxxhash-dev gnuplot-nox libjs-chart.js
  zlib1g-dev libzip-dev libmatio-dev coinor-libclp-dev libspectra-dev libarpack2-dev
  python3-dev pybind11-dev python3-numpy
)
cluster_packages=(slurm-wlm munge iproute2 nftables procps)
test_packages=(
  python3-pytest python3-numpy python3-scipy python3-h5py python3-pandas hdf5-tools "${cluster_packages[@]}"
  python3-pytest-xdist dpkg-dev file qemu-user texlive-latex-recommended poppler-utils
  chromium-driver python3-selenium
  python3-pip python3-venv python3-setuptools python3-wheel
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
  if command -v apt-get >/dev/null && { ((EUID == 0)) || may_sudo; }; then
    echo "Installing ${missing[*]}" >&2
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 && return
  fi
  echo "These Debian packages are missing and could not be installed:" >&2
  echo "  ${missing[*]}" >&2
  echo "Going on without them; docs/install.md shows how to use environment modules." >&2
}

may_sudo() {
  command -v sudo >/dev/null || return
  sudo -n true 2>/dev/null && return
  # Asking for the password of someone who is no administrator would be logged as an incident.
  [[ -t 0 && " $(id -Gn) " =~ \ (sudo|admin|wheel)\  ]] && sudo -v
}

# A compiler takes up to 2 GiB, and login nodes have many more cores than one user should take.
build_jobs() {
  local cores memory
  cores=$(nproc)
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
  cmake -S "$root" -B "$1" --log-level=WARNING "${@:2}" >&2
)

# Compiling each folder as one unit takes a third of the time, but needs the private names in a
# folder's files to differ.
one_unit_a_folder=(-DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)

# build_target TARGET [CMAKE_OPTION...]
build_target() {
  configure "$build" "${@:2}"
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

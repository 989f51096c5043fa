# shellcheck shell=bash disable=SC2034,SC2154
# The conda environment of environment.yml. common.sh includes this.

# The copy of environment.yml that an environment gets once all its packages are installed.
conda_stamp=dcsweep-environment.yml

conda_tool() { type -P micromamba || type -P mamba || type -P conda; }

# Whether an environment with the compiler and libraries is active, under whatever name.
is_in_conda_environment() {
  [[ -n ${CONDA_PREFIX:-} && ${CXX:-} == *-conda-linux-* && -d $CONDA_PREFIX/include/hwy ]]
}

# install_conda_packages create|install OPTION... leaves out Open MPI if the caller sets without_mpi.
install_conda_packages() {
  local packages
  # The tools read such a file each in its own way, and some then ask other channels too.
  mapfile -t packages < <(sed -n "${without_mpi:+/^  - openmpi/d;} s/^  - //p" "$root/environment.yml")
  "$(conda_tool)" "$@" --yes --quiet --override-channels -c conda-forge "${packages[@]}" >&2
}

# update_conda_environment FOLDER
update_conda_environment() {
  local without_mpi=''
  ! cmp -s "$root/environment.yml" "$1/$conda_stamp" || return 0
  if [[ ! -f $1/$conda_stamp ]]; then
    echo "Adding the packages of environment.yml to $1, which is unfinished or was made by hand" >&2
  else
    echo "Updating $1, as environment.yml has changed" >&2
    # Whoever has removed conda's MPI from a finished environment uses the site's.
    [[ -e $1/lib/libmpi.so ]] || without_mpi=yes
  fi
  install_conda_packages install --prefix "$1" && cp "$root/environment.yml" "$1/$conda_stamp"
}

# Prints the folder of the environment `dcsweep`, which it first makes or brings up to date.
provide_conda_environment() {
  local tool prefix without_mpi=''
  tool=$(conda_tool) || { say_what_to_get && return 1; }
  find_prefix() { "$tool" run -n dcsweep printenv CONDA_PREFIX 2>/dev/null | grep '/dcsweep$' | tail -n 1; }

  prefix=$(find_prefix) || true
  if [[ -d $prefix/conda-meta ]]; then
    update_conda_environment "$prefix" || return
  else
    echo "Making the conda environment dcsweep, which takes about 3 GB" >&2
    install_conda_packages create --name dcsweep || return
    prefix=$(find_prefix) || return
    cp "$root/environment.yml" "$prefix/$conda_stamp"
  fi
  echo "Using the conda environment; in your shell, enter it with: ${tool##*/} activate dcsweep" >&2
  echo "$prefix"
}

# The tools' own `activate` needs a shell that was set up for it, and differs between them.
activate_conda_environment() {
  local script
  export CONDA_PREFIX=$1 PATH=$1/bin:$PATH
  set +eu
  for script in "$1"/etc/conda/activate.d/*.sh; do
    # shellcheck source=/dev/null
    source "$script" >&2
  done
  set -eu
}

# conda-forge has no package of Chart.js. Without it CMake says what the reports lack.
need_chart_js() {
  [[ -d $CONDA_PREFIX/lib/node_modules/chart.js ]] ||
    npm install --global --prefix "$CONDA_PREFIX" --silent --ignore-scripts --no-audit \
      --fetch-retries 0 --fetch-timeout 30000 chart.js@4 >&2 ||
    echo "npm could not install Chart.js" >&2
}

enter_conda_environment() {
  local prefix
  if ! is_in_conda_environment; then
    prefix=$(provide_conda_environment) || exit
    activate_conda_environment "$prefix"
  elif [[ -f $CONDA_PREFIX/$conda_stamp ]] && conda_tool >/dev/null; then
    update_conda_environment "$CONDA_PREFIX" || exit
  fi
  python=${PYTHON:-$CONDA_PREFIX/bin/python3}
  need_chart_js
}

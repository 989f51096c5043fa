# shellcheck shell=bash disable=SC2034,SC2154
# The conda environment of environment.yml. common.sh includes this.

conda_tool() { type -P micromamba || type -P mamba || type -P conda; }

# Whether an environment with the compiler and libraries is active, under whatever name.
is_in_conda_environment() {
  [[ -n ${CONDA_PREFIX:-} && ${CXX:-} == *-conda-linux-* && -d $CONDA_PREFIX/include/hwy ]]
}

# Prints the folder of the environment `dcsweep`, which it first makes or brings up to date.
provide_conda_environment() {
  local tool prefix packages file=$root/environment.yml
  tool=$(conda_tool) || { say_what_to_get && return 1; }
  # The tools read such a file each in its own way, and some then ask other channels too.
  mapfile -t packages < <(sed -n 's/^  - //p' "$file")
  local request=(--yes --quiet --name dcsweep --override-channels -c conda-forge)
  find_prefix() { "$tool" run -n dcsweep printenv CONDA_PREFIX 2>/dev/null | grep '/dcsweep$' | tail -n 1; }

  prefix=$(find_prefix) || true
  if [[ ! -d $prefix/conda-meta ]]; then
    echo "Making the conda environment dcsweep, which takes about 3 GB" >&2
    "$tool" create "${request[@]}" "${packages[@]}" >&2 || return
    prefix=$(find_prefix) || return
  elif ! cmp -s "$file" "$prefix/dcsweep-environment.yml"; then
    # Whoever has removed conda's MPI uses the site's.
    [[ -e $prefix/lib/libmpi.so ]] || mapfile -t packages < <(printf '%s\n' "${packages[@]}" | grep -vx openmpi)
    "$tool" install "${request[@]}" "${packages[@]}" >&2 || return
  fi
  cp "$file" "$prefix/dcsweep-environment.yml"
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
  fi
  python=${PYTHON:-$CONDA_PREFIX/bin/python3}
  need_chart_js
}

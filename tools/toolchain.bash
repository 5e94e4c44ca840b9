# shellcheck shell=bash
# Chooses where the compiler and the libraries come from: the system's packages if they are there
# or can be installed, and otherwise the conda environment of environment.yml.

hjlab_source=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
hjlab_cache=${XDG_CACHE_HOME:-$HOME/.cache}/hjlab

# Prints the first of micromamba, mamba and conda that is there. Their set-up often defines only a
# shell function, and leaves the program's path in a variable.
find_conda() {
  local program
  for program in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}"; do
    type -P "$program" && return
  done
}

# Whether the folder $1 is an environment like that of environment.yml.
is_hjlab_environment() {
  [[ -d $1/conda-meta && -x $1/bin/g++ && -f $1/include/hwy/highway.h ]]
}

# Makes our own environment in the folder $1, unless it holds today's environment.yml.
install_environment() {
  local prefix=$1 list=$hjlab_source/environment.yml conda
  if cmp -s "$list" "$prefix/installed.yml"; then
    return
  fi
  if ! conda=$(find_conda); then
    echo "That needs conda, mamba or micromamba, and none is on your PATH." >&2
    return 1
  fi
  echo "Installing environment.yml into $prefix (about 3 GB)." >&2
  rm -rf "$prefix"
  CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
    "$conda" env create --quiet --prefix "$prefix" --file "$list" >&2
  cp "$list" "$prefix/installed.yml"
}

# Prints the compiler with which the build folder $1 was configured, if it was.
configured_compiler() {
  sed -n 's/^CMAKE_CXX_COMPILER:[A-Z]*=//p' "$1/CMakeCache.txt" 2>/dev/null || true
}

# Usage: use_conda BUILD_FOLDER [ENVIRONMENT]
# Sets this shell to build with ENVIRONMENT, by default our own.
use_conda() {
  local build=$1 own=$hjlab_cache/conda-environment compiler
  local prefix=${2:-$own}
  if [[ $prefix == "$own" ]]; then
    install_environment "$prefix"
  fi
  export CONDA_PREFIX=$prefix PATH=$prefix/bin:$PATH CC=$prefix/bin/gcc CXX=$prefix/bin/g++
  compiler=$(configured_compiler "$build")
  if [[ -n $compiler && $compiler != "$prefix"/* ]]; then
    echo "$build was configured with $compiler, and is configured anew." >&2
    rm -r "$build/CMakeCache.txt" "$build/CMakeFiles"
  fi
  toolchain=conda
}

# Usage: choose_toolchain BUILD_FOLDER GROUP...
# Sets `toolchain` to `packages` (all that the groups list), `conda`, or `found` (whatever is here).
# shellcheck disable=SC2034
choose_toolchain() {
  local build=$1 compiler
  shift
  compiler=$(configured_compiler "$build")
  if is_hjlab_environment "${CONDA_PREFIX:-}"; then
    use_conda "$build" "$CONDA_PREFIX"
  elif is_hjlab_environment "${compiler%/bin/*}"; then
    use_conda "$build" "${compiler%/bin/*}"
  elif "$hjlab_source/tools/setup" --strict "$@"; then
    toolchain=packages
  elif find_conda >/dev/null; then
    echo "Using conda-forge's packages instead." >&2
    use_conda "$build"
  else
    echo "With conda, mamba or micromamba on your PATH, hjlab would need none of those." >&2
    echo "Going on with what is installed." >&2
    toolchain=found
  fi
}

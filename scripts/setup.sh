# shellcheck shell=bash
# The set-up that scripts/quickstart, scripts/check and .ci/run share. Source it from the top folder.

build_packages=(
  gcc libc6-dev make autoconf automake libtool pkg-config
  libltdl-dev lua5.4 liblua5.4-dev libsuitesparse-dev libopenblas-dev libhypre-dev libhdf5-dev
  libcjson-dev libdeflate-dev libpng-dev libcairo2-dev fonts-dejavu-core libcunit1-dev
  libopenmpi-dev openmpi-bin libmetis-dev
)
test_packages=(lua-dkjson lua-filesystem gmsh python3-numpy python3-vtk9 chromium strace)
ci_packages=(git clang libclang-rt-dev clang-format clang-tidy libomp-dev lua-check shellcheck
  ccache mpich libmpich-dev)

cores=$(nproc)

is_installed() {
  dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# install_packages build|test|ci installs what is missing of that list and of those before it.
install_packages() {
  local wanted=("${build_packages[@]}") missing=() as_root=() package
  [[ $1 == build ]] || wanted+=("${test_packages[@]}")
  [[ $1 != ci ]] || wanted+=("${ci_packages[@]}")
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here, so nothing is installed. On Debian this needs: ${wanted[*]}" >&2
    return
  fi
  for package in "${wanted[@]}"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq || echo "Going on with the package lists at hand." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure_in FOLDER [OPTION...] configures that folder of the top one, unless no option is given
# and it is configured already.
configure_in() {
  local folder=$1 output
  shift
  if [[ ! -x configure || ! -f Makefile.in || ! -f .autotools/ltmain.sh ]]; then
    mkdir -p .autotools
    output=$(autoreconf --install 2>&1) || {
      echo "$output" >&2
      return 1
    }
  fi
  mkdir -p "$folder"
  if (($#)) || ! grep -qsxF "abs_builddir = $PWD/$folder" "$folder/Makefile"; then
    echo "Configuring in $folder/" >&2
    (cd "$folder" && ../configure --quiet "$@")
  fi
}

# make_in FOLDER [ARGUMENT...]
make_in() {
  make --silent --no-print-directory -j"$cores" -C "$@"
}

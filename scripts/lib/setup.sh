# shellcheck shell=bash disable=SC2034
# What the scripts share. Everything here prints to standard error, which leaves standard output to the command.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
venv=$root/build/venv

build_packages=(g++ cmake ninja-build libopenblas-openmp-dev libfmt-dev libcli11-dev libtomlplusplus-dev
    nlohmann-json3-dev libeigen3-dev libboost-dev libmuparser-dev libstb-dev fonts-dejavu-core)
sanitizer_packages=(clang libclang-rt-dev libomp-dev)
lint_packages=(clang clang-format libomp-dev shellcheck git python3-venv python3-dev doctest-dev)
test_packages=(nec2c gmsh libopenmpi-dev openmpi-bin libscalapack-openmpi-dev dpkg-dev file)

# For a build that has the Python package, which it leaves in its folder `python`.
python_options=(-DFIELDSWEEP_PYTHON=ON -DPython_EXECUTABLE="$venv/bin/python")

# Installs those of the named Debian packages that are missing, or lists them where it cannot.
install_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. If the build fails, install the equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || { echo "Ask an administrator to install: ${missing[*]}" >&2 && return 1; }
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get -qq update >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "${missing[@]}" >&2
}

install_python_tools() {
    cmp -s "$root/scripts/requirements.txt" "$venv/requirements.txt" && return
    python3 -m venv "$venv" >&2
    local install=("$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile)
    "${install[@]}" -r "$root/scripts/requirements.txt" >&2
    # The tests compare with magpylib's fields, and need none of the plotting libraries that it would bring.
    "${install[@]}" --no-deps magpylib==6.3.0 >&2
    cp "$root/scripts/requirements.txt" "$venv"
}

# configure FOLDER OPTION... keeps the generator of a folder that has been configured before.
configure() {
    CMAKE_GENERATOR=Ninja cmake -S "$root" -B "$1" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=16 "${@:2}" >&2
}

# build FOLDER OPTION...
build() {
    cmake --build "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" "${@:2}" >&2
}

# shellcheck shell=bash
# Sourced by the project's scripts: installs Debian packages and builds kerrata.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# need_packages NAME...: installs those that are missing, after saying which.
need_packages() {
  local name missing=() as_root=()
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu; counting on your own equivalents of: $*" >&2
    return
  fi
  for name; do
    [[ $(dpkg-query -W -f '${Status}' "$name" 2>/dev/null) == *' installed'* ]] || missing+=("$name")
  done
  ((${#missing[@]})) || return 0
  echo "Installing Debian packages: ${missing[*]}" >&2
  if ((EUID != 0)); then
    command -v sudo >/dev/null || { echo "That needs root or sudo." >&2 && return 1; }
    as_root=(sudo)
  fi
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  # One unreachable source fails the update, and yet the packages may all be there.
  "${apt[@]}" update || true
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

libraries=(libstxxl-dev libhts-dev libboost-iostreams-dev libisal-dev libdeflate-dev libhwy-dev
  libxxhash-dev libfmt-dev libcli11-dev nlohmann-json3-dev)
test_libraries=(libgtest-dev libdivsufsort-dev)

need_build_packages() { need_packages g++ cmake ninja-build pkgconf "${libraries[@]}"; }

need_test_packages() {
  need_build_packages
  need_packages "${test_libraries[@]}" bzip2 xz-utils zstd
}

# configure PRESET [OPTION...]: a new build folder gets Ninja, and an old one keeps what it has.
configure() {
  CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} cmake -S "$root" --log-level=WARNING --preset "$@"
}

# How many to run at once: one on each CPU, but no more than one to a GiB of memory.
compilers() {
  local jobs
  jobs=$(awk -v cpus="$(nproc)" '/^MemAvailable/ { n = int($2 / 2^20); print (n < 1 ? 1 : n < cpus ? n : cpus) }' /proc/meminfo)
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}"
}

# build PRESET [OPTION...]
build() { (cd "$root" && cmake --build --parallel "$(compilers)" --preset "$@"); }

# unpack PACKAGE NAME...: prints the package's gzip files, each ending in a newline.
unpack() {
  local package=$1 name path && shift
  for name; do
    path=$(dpkg -L "$package" | grep "/$name\$") && gzip -dc "$path" | awk 1 || return
  done
}

# expect WHAT WANTED GOT
expect() {
  diff --label wanted --label got --unified=0 <(echo "$2") <(echo "$3") >&2 || { echo "FAILED: $1" >&2 && exit 1; }
  echo "ok: $1"
}

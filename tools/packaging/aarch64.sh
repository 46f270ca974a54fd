#!/usr/bin/env bash
# Cross-builds for aarch64 in build-aarch64/, and runs the tests of stages/ and pipeline/
# under qemu-user. Arguments go to ctest.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../common.sh"
folder=$root/build-aarch64
sysroot=$folder/sysroot

# Unpacks the libraries with a state of apt's own, so the system gains no foreign packages.
make_sysroot() {
  local state=$folder/apt package link
  mkdir -p "$state"/{lists,archives}/partial "$sysroot.part"
  : >"$state/status"
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o APT::Sandbox::User="$(id -un)" -o Dir::State="$state" -o Dir::State::status="$state/status"
    -o Dir::Cache="$state")
  "${apt[@]}" update || true
  "${apt[@]}" install -y --download-only --no-install-recommends "${libraries[@]}" "${test_libraries[@]}" libgomp1
  for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$sysroot.part"; done
  find "$sysroot.part" -type l -lname '/*' | while read -r link; do
    ln -sfn "$sysroot$(readlink "$link")" "$link"
  done
  mv "$sysroot.part" "$sysroot"
  rm -r "$state"
}

need_packages g++-aarch64-linux-gnu qemu-user cmake ninja-build pkgconf
[ -d "$sysroot" ] || make_sysroot
export PKG_CONFIG_SYSROOT_DIR=$sysroot
export PKG_CONFIG_LIBDIR=$sysroot/usr/lib/aarch64-linux-gnu/pkgconfig:$sysroot/usr/share/pkgconfig
configure release -B "$folder" --toolchain "$root/tools/packaging/aarch64.cmake"
mapfile -t programs < <(cd "$root/tests" && find stages pipeline -name '*_test.cpp' -printf 'test/%h\n' | tr / _ | sort -u)
cmake --build "$folder" --parallel "$(compilers)" --target kerrata "${programs[@]}"
ctest --test-dir "$folder" --parallel "$(nproc)" --output-on-failure --no-tests=error --exclude-regex _NOT_BUILT "$@"

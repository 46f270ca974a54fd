#!/usr/bin/env bash
set -euo pipefail
read -ra options <<<"${CMAKE_ARGS:-} -GNinja -DCMAKE_BUILD_TYPE=Release"

# STXXL is linked statically and stays out of the package.
cmake -S stxxl -B build-stxxl "${options[@]}" -DCMAKE_INSTALL_PREFIX="$PWD/stxxl-prefix" \
  -DCMAKE_POSITION_INDEPENDENT_CODE=ON
cmake --build build-stxxl --parallel "$CPU_COUNT" --target install

cmake -S kerrata -B build "${options[@]}" -DCMAKE_INSTALL_PREFIX="$PREFIX" -DBUILD_TESTING=OFF \
  -DSTXXL_INCLUDE_DIR="$PWD/stxxl-prefix/include" -DSTXXL_LIBRARY="$PWD/stxxl-prefix/lib/libstxxl.a"
cmake --build build --parallel "$CPU_COUNT" --target install

#!/usr/bin/env bash
set -euo pipefail
read -ra options <<<"${CMAKE_ARGS:-} -GNinja -DCMAKE_BUILD_TYPE=Release"

# STXXL is linked statically and stays out of the package. It is used where it was built, as
# installing it would compile its benchmarks, which take longer than all the rest.
cmake -S stxxl -B build-stxxl "${options[@]}" -DCMAKE_POSITION_INDEPENDENT_CODE=ON
cmake --build build-stxxl --parallel "$CPU_COUNT" --target stxxl

cmake -S kerrata -B build "${options[@]}" -DCMAKE_INSTALL_PREFIX="$PREFIX" -DBUILD_TESTING=OFF \
  -DSTXXL_INCLUDE_DIR="$PWD/stxxl/include;$PWD/build-stxxl/include" \
  -DSTXXL_LIBRARY="$PWD/build-stxxl/lib/libstxxl.a"
cmake --build build --parallel "$CPU_COUNT" --target install

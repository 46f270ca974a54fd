#!/usr/bin/env bash
# Builds kerrata and runs its tests. Arguments go to ctest, as in: tools/test.sh -R Anchors
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

need_test_packages
configure release -DBUILD_TESTING=ON
build release
cd "$root"
ctest --preset release --parallel "$(nproc)" "$@"

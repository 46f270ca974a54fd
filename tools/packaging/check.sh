#!/usr/bin/env bash
# Installs kerrata outside the checkout and uses it there.
#
#   check.sh prefix     `cmake --install` of build/ into a scratch folder
#   check.sh deb        the .deb of build/, installed on this system and removed again; needs root
#   check.sh git URL    a fresh clone, built with plain CMake
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../common.sh"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

completions() {
  COMP_WORDS=(kerrata "$@") COMP_CWORD=$#
  _kerrata kerrata
  echo "${COMPREPLY[*]}"
}

use() {
  local prefix=$1 example=$1/share/kerrata/workflows/example
  PATH=$prefix/bin:$PATH
  cd "$scratch"
  kerrata index "$example/reference.fa" -o index --quiet
  kerrata align index "$example/single_a.fq.gz" -o reads.bam --quiet
  expect "the installed program aligns" 98 "$(samtools view -c -F 4 reads.bam)"

  local links=$prefix/libexec/kerrata/bowtie
  "$links/bowtie-build" -q "$example/reference.fa" stand_in
  expect "the link named bowtie aligns" 98 "$("$links/bowtie" -v 3 stand_in "$example/single_a.fq.gz" 2>/dev/null | wc -l)"
  expect "nothing hides Bowtie" "" "$(find "$prefix/bin" -name 'bowtie*' -type l -lname '*kerrata')"

  cmake -S "$prefix/share/kerrata/example" -B example -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
  cmake --build example >/dev/null
  expect "the library finds both copies of the repeat" $'chr1\t2560\t+\nchr2\t1060\t+' \
    "$(example/find_pattern index "$(sed -n 34p "$example/reference.fa")")"

  expect "the manual has the options" 1 "$(grep -c '^\\fB\\-\\-drop\\-above N' "$prefix/share/man/man1/kerrata.1")"
  # shellcheck source=tools/packaging/completion.bash
  source "$prefix/share/bash-completion/completions/kerrata"
  expect "completion" "index inspect, --drop-above, best strata all" \
    "$(completions in | xargs -n 1 | sort | xargs), $(completions align --dro), $(completions align --report '')"
}

need_build_packages
need_packages samtools make
case ${1:-} in
  prefix)
    cmake --install "$root/build" --prefix "$scratch/prefix" >/dev/null
    use "$scratch/prefix"
    ;;
  deb)
    need_packages dpkg-dev file
    expect "no kerrata package is installed yet" "" "$(dpkg-query -W kerrata 2>/dev/null)"
    cpack --config "$root/build/CPackConfig.cmake" -B "$scratch" >/dev/null
    dpkg-deb --field "$scratch"/kerrata_*.deb Package Version Depends
    trap 'dpkg --purge kerrata >/dev/null; rm -rf "$scratch"' EXIT
    dpkg --path-include='/usr/share/*' --install "$scratch"/kerrata_*.deb >/dev/null
    use /usr
    ;;
  git)
    git clone --quiet "${2:?a URL is missing}" "$scratch/source"
    cmake -S "$scratch/source" -B "$scratch/source/build" -DBUILD_TESTING=OFF >/dev/null
    cmake --build "$scratch/source/build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" >/dev/null
    cmake --install "$scratch/source/build" --prefix "$scratch/prefix" >/dev/null
    rm -rf "$scratch/source"
    use "$scratch/prefix"
    ;;
  *) echo "usage: check.sh prefix | deb | git URL" >&2 && exit 2 ;;
esac

#!/usr/bin/env bash
# Builds kerrata, indexes four bee viruses and aligns 100,000 real Illumina reads of them.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

need_build_packages
need_packages gasic-examples
# A build folder that has the tests keeps them.
if [ -e "$root/build/CMakeCache.txt" ]; then configure release; else configure release -DBUILD_TESTING=OFF; fi
# All that `cmake --install` wants.
build release --target kerrata kerrata_shared manual

mkdir -p "$root/build/demo"
cd "$root/build/demo"
PATH=$root/build:$PATH
unpack gasic-examples {dwv,vdv1,vdv1dwv5,vdv1dwv9}.fasta.gz >viruses.fa
unpack gasic-examples SRR059298_subset.fastq.gz >reads.fq

show kerrata index viruses.fa -o viruses.index --read-length 72 --force
show kerrata align viruses.index reads.fq --preset genomic --sort -o reads.bam
printf '\nThe alignments are in %s\nThe program is %s\n' "$PWD/reads.bam" "$root/build/kerrata"

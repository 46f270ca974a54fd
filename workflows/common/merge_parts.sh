#!/usr/bin/env bash
# Merges a sample's sorted parts, and indexes the result as they are: merge_parts.sh THREADS OUT PART...
set -euo pipefail
threads=$1 out=$2 && shift 2
kind=bai
[ ! -e "$1.csi" ] || kind=csi
# Level 1 is the deflate that kerrata uses by default. samtools' own default takes six times as long.
samtools merge -f -c -p -l 1 -@ "$threads" --write-index -o "$out##idx##$out.$kind" "$@"

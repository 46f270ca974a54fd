#!/usr/bin/env bash
# How the stored indexes of format 2 were made, from the texts of format 1: make.sh FOLDER
# They stand for the indexes that users have on disk. If a change cannot read them, mend the change.
set -euo pipefail
texts=$(dirname "$0")/../format_1
out=${1:?usage: make.sh FOLDER}

# index NAME ALPHABET TEXT SWITCH...
index() {
  local name=$1 alphabet=$2 text=$3 && shift 3
  kerrata index "$texts/$text" -o "$out/$name.idx" --alphabet "$alphabet" -k 2 --read-length 40 \
    --quiet "${@/#/--x-set=}"
}

# These add stages, and forms of them, that so small a text would not get.
common=(suffix_array.{sampling=3,directory_letters=1} lce.window=6
  suffix_errata.{levels=2,leaf_size=16,compact=1,bytes=1000000})
index dna dna dna.fa "${common[@]}" suffix_array.directory_letters=3 context.bits=32 \
  sync.{word=4,window=3} anchors.most_narrow=7 short.{changes=1,longest=4,group=2,sampling=4} \
  errata.{levels=2,leaf_size=2,compact=1,least_group=8,large_list=4}
index protein protein protein.fa "${common[@]}"
index bytes bytes bytes.txt "${common[@]}"
index shards dna dna.fa shards.{letters=400,overlap=64} suffix_array.{sampling=2,directory_letters=3} \
  anchors=0 short=0

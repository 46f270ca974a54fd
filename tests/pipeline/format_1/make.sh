#!/usr/bin/env bash
# How the stored indexes were made, by kerrata 1.0.0: make.sh FOLDER
# They stand for the indexes that users have on disk. If a change cannot read them, mend the change.
set -euo pipefail
here=$(dirname "$0")
out=${1:?usage: make.sh FOLDER}

# index ALPHABET TEXT SWITCH...: the switches add stages that so small a text would not get.
index() {
  local alphabet=$1 text=$2 && shift 2
  local switches=("$@" lce.window=6 suffix_errata.{levels=2,leaf_size=16,compact=1,bytes=1000000})
  kerrata index "$here/$text" -o "$out/$alphabet.idx" --alphabet "$alphabet" -k 2 --read-length 40 \
    --quiet "${switches[@]/#/--x-set=}"
}

index dna dna.fa sync.{word=4,window=3} context.bits=16 short.{changes=1,longest=4,group=2,sampling=4} \
  errata.{levels=2,leaf_size=2,compact=1,least_group=8,large_list=4}
index protein protein.fa
index bytes bytes.txt

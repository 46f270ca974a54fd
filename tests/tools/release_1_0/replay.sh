#!/usr/bin/env bash
# replay.sh TRANSCRIPT: runs its lines that start with "$ " in the current folder, with the kerrata
# on the PATH, and prints the transcript as it comes out today.
#
# The stored transcripts are those of release 1.0.0, and stand for the scripts that users have
# written. If one differs, mend the change. The filters below leave out what was never promised:
# MAPQ, which of several tied hits is chosen, messages, and keys that have been added.
set -uo pipefail
export LC_ALL=C
here=$(cd "$(dirname "$0")" && pwd)
cp "$here"/*.f[aq] .
cp -r "$here/../../pipeline/format_1" stored

# Each record of SAM, sorted, without its flag 0x100 or anything else that only a primary one has.
hits() {
  awk '!/^@/ {
    tags = ""
    for (i = 12; i <= NF; i++) if ($i ~ /^(NM|MD|NH|MC|YF|RG|XY):/) tags = tags " " $i
    print $1, $2 % 256 + int($2 / 512) * 512, $3, $4, $6, $7, $8, $9 tags
  }' | sort
}

# In input order, each read or pair with its number of records and their mismatches in all.
tallies() {
  awk '!/^@/ {
    if (!($1 in records)) order[++count] = $1
    records[$1] += int($2 / 4) % 2 == 0
    for (i = 12; i <= NF; i++) if ($i ~ /^NM:i:/) mismatches[$1] += substr($i, 6)
    if (/\tYF:Z:MH/) dropped[$1] = ",dropped"
  } END {
    for (i = 1; i <= count; i++) print order[i] ":" records[order[i]] "," mismatches[order[i]] + 0 dropped[order[i]]
  }' | xargs -n 8
}

# outside FILE: the aligned records of SAM that are not among the hits in FILE.
outside() { hits | awk '$5 != "*"' | sed 's/ NH:i:[0-9]*//' | comm -23 - <(sed 's/ NH:i:[0-9]*//' "$1" | sort); }

# values KEY...: the first number, string or flat object that the JSON has under each key.
values() {
  local json key
  json=$(tr -d ' \n')
  for key; do grep -oE "\"$key\":(\{[^}]*\}|[^,}]*)" <<<"$json" | sed -n 1p; done
}

# keys KEY...: those that the JSON has.
keys() { values "$@" | cut -d : -f 1 | xargs; }

grep -E '^[$#] ' "$1" | while IFS= read -r line; do
  printf '%s\n' "$line"
  eval "${line#\$ }" </dev/null 2>>messages || echo "[status $?]"
done

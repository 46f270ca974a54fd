#!/bin/bash
# Usage: seed.sh DIRECTORY. Writes a few valid inputs for each fuzzer into DIRECTORY/NAME.
set -euo pipefail
mkdir -p "$1"/{sequence,pattern,manifest,index,ebwt}
for index in "$(dirname "$0")"/../pipeline/format_2/*.idx; do
  tail -n +3 "$index/manifest.json" >"$1/manifest/${index##*/}"
done
cd "$1"

# seed NAME MODE: saves standard input behind the byte that picks the fuzzer's mode.
seed() { { printf '%b' "\\0$2" && cat; } >"$1"; }

fastq='@r/1 x\nACGTACGTACGTACGTAC\n+\nIIIIIIIIIIIIIIIIII\n@r/2\nac\ngu\n+r/2\n@h\nhh\n'
fasta='>c1 x\r\nACGTNacgtACGTACGTRY\r\nAC\r\n>c2\nACGT\n'
for mode in 0 1 2 3 4 5; do
  printf '%b' "$fastq" | seed "sequence/fastq$mode" $mode
  printf '%b' "$fasta" | seed "sequence/fasta$mode" $mode
done
for tool in gzip bzip2 xz zstd; do printf '%b' "$fastq" | $tool | seed "sequence/$tool" 1; done
printf '%b' "$fasta" | iconv -t UTF-16 | seed sequence/utf16 0
sam='@SQ\tSN:c\tLN:9\nr\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\tRG:Z:x\tXB:B:s,1,2\n'
printf '%b' "$sam" | samtools view -b --no-PG | seed sequence/bam 1
printf '%b' "$sam" | samtools view -b --no-PG | gzip -d | seed sequence/plain_bam 1

printf '%b' "$fasta" | seed pattern/fasta 0
printf '# list\nMKX?L\nPEP TIDE\n' | seed pattern/protein 1
printf '%s\n' 'a\x00\\b\?c?' 'café' | seed pattern/bytes 2
guide=GACGCATAAAGATGAGACGC
number=0
for table in "g1\t$guide\ng2\t5'-$guide-3'\n" "sequence name\nGACGC ATAAA GAT g1\n" \
  "gene,sgRNA ID,Target Sequence,PAM\nATM,g1,$guide,AGG\n,,,\n" "g1 | $guide | $guide\n" \
  "sep=;\nLibrary A\n\n\"name\";note;spacer\r\ng1;\"two\nlines; \"\"one\"\"\";$guide\r\n" \
  "chr1\t100\t120\tg1\t1\t+\t$guide\n" '; note\nid,Peptide\np1,MKWVTFISLL\n'; do
  for mode in 0 1; do printf '%b' "$table" | seed "pattern/table${number}_$mode" $mode; done
  ((++number))
done

# seed_ebwt EXTENSION MODE [OPTION]: from an index that Bowtie builds.
seed_ebwt() {
  bowtie-build -q -t 1 "${@:3}" -c NACGTNNACGGTN,TTGCA index >/dev/null
  { printf '%b' "$(printf '\\0%o' "$(wc -c <"index.3.$1")" "$(wc -c <"index.4.$1")")" &&
    cat index.{3,4,1}."$1"; } | seed "ebwt/$1" "$2"
  rm index.*."$1"
}
seed_ebwt ebwt 0
seed_ebwt ebwtl 11 --large-index

cat >manifest/after_checksum <<'END'
"format": "kerrata index", "version": 1, "plan": {"text.length": 9},
"stages": [{"name": "text", "facts": {"length": 9},
            "files": [{"part": "letters", "bytes": 4096, "checksum": "0123456789abcdef"}]},
           {"name": "runs", "facts": {}, "files": []}]}
END

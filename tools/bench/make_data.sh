#!/usr/bin/env bash
# Writes the benchmark references and read sets into DIR; files already there are kept.
#
#   make_data.sh DIR [COPIES...]     each COPIES adds xCOPIES.fa (10: 0.7 Gbp, 45: 3.15 Gbp)
#
# The data come from Debian's packages, which it installs. Every file is the same on every run.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../common.sh"
here=$root/tools/bench
mkdir -p "${1:?usage: make_data.sh DIR [COPIES...]}"
cd "$1"
shift
need_packages g++ python3 time smalt-examples bowtie-examples gasic-examples seqprep-data \
  art-nextgen-simulation-tools drop-seq-testdata samtools

# produce FILE COMMAND...: runs COMMAND into FILE unless FILE exists.
produce() {
  local file=$1 && shift
  [ -e "$file" ] || { "$@" >"$file.part" && mv "$file.part" "$file"; }
}

# simulate REFERENCE PROFILE LENGTH COUNT SEED: Illumina reads; ART skips those over N.
simulate() {
  art_illumina -q -na -i "$1" -ss "$2" -l "$3" -c "$4" -rs "$5" -o art >/dev/null 2>&1 &&
    cat art.fq && rm art.fq
}

# first_mates REFERENCE COUNT SEED: 2x100 from fragments of 400 bases; the others stay in art2.fq.
first_mates() {
  art_illumina -q -na -p -m 400 -s 50 -i "$1" -ss HS25 -l 100 -c "$2" -rs "$3" -o art >/dev/null 2>&1 &&
    cat art1.fq && rm art1.fq
}

produce chrX.fa unpack smalt-examples hs37chrXtrunc.fa.gz
produce pfal.fa unpack smalt-examples genome_1.fa.gz
produce contigs.fa unpack smalt-examples contigs.fa.gz
produce ecoli.fa unpack bowtie-examples NC_008253.fna.gz
produce viruses.fa unpack gasic-examples dwv.fasta.gz vdv1.fasta.gz vdv1dwv5.fasta.gz vdv1dwv9.fasta.gz
produce viruses_72.fq unpack gasic-examples SRR059298_subset.fastq.gz
produce phred64_1.fq unpack seqprep-data multiplex_bad_contam_1.fq.gz
produce phred64_2.fq unpack seqprep-data multiplex_bad_contam_2.fq.gz

produce chrX_100.fq simulate chrX.fa HS25 100 1000000 1
produce chrX_150.fq simulate chrX.fa HS25 150 500000 2
produce chrX_50.fq simulate chrX.fa HS25 50 1000000 3
produce chrX_36.fq simulate chrX.fa GA1 36 200000 4
produce chrX_22.fq simulate chrX.fa GA1 22 50000 5
produce pfal_100.fq simulate pfal.fa HS25 100 30000 6
produce chrX_20.fq simulate chrX.fa GA1 20 5000 7
produce contigs_100.fq simulate contigs.fa HS25 100 50 8
produce chrX_100.fq.gz gzip -nc chrX_100.fq
if [ ! -e chrX_pairs_2.fq ]; then
  first_mates chrX.fa 500000 9 >chrX_pairs_1.fq
  mv art2.fq chrX_pairs_2.fq
fi

[ -e human.fa ] || python3 "$here/make_real_data.py" .

produce library.fa python3 "$here/make_guides.py" pick chrX.fa 100000
produce library_20.fq python3 "$here/make_guides.py" screen library.fa 5000000
produce guides.fa python3 "$here/make_guides.py" pick chrX.fa 1000

for copies; do
  [ -x grow_genome ] || g++ -O2 -std=c++20 "$here/grow_genome.cpp" -o grow_genome
  produce "x$copies.fa" ./grow_genome "$copies" <chrX.fa
done

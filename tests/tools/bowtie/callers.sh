#!/usr/bin/env bash
# Runs programs that call Bowtie 1, unchanged, once with Bowtie and once with kerrata, and compares
# their results.
#
#   callers.sh LINKS WORK [CALLER...]     LINKS is the folder of kerrata's bowtie links
#
# rsem, sspace and gasic are installed from Debian. The others must be on PATH, with what they need:
# multiqc, fastq_screen, shortstack (as ShortStack) and mirdeep2 (as miRDeep2.pl, whose tutorial
# also gives ShortStack its reads). Reads are simulated by ART unless they are said to be real.
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../../../tools/common.sh"
links=$(realpath "${1:?usage: callers.sh LINKS WORK [CALLER...]}")
work=$(realpath -m "${2:?WORK is missing}")
shift 2
inputs=$work/inputs

# pieces PREFIX COUNT STEP LENGTH: stretches of E. coli as FASTA.
pieces() {
  awk -v prefix="$1" -v count="$2" -v step="$3" -v size="$4" \
    '{ for (i = 0; i < count; i++) print ">" prefix i "\n" substr($0, 1 + i * step, size) }' ecoli.txt
}

# simulate_pairs FASTA PREFIX LENGTH DEPTH
simulate_pairs() {
  art_illumina -q -na -p -m 200 -s 15 -ss GA2 -rs 1 -i "$1" -o "$2" -l "$3" -f "$4" >/dev/null 2>&1
}

make_inputs() {
  need_packages bowtie bowtie-examples gasic-examples art-nextgen-simulation-tools samtools
  mkdir -p "$inputs" && cd "$inputs"
  unpack bowtie-examples NC_008253.fna.gz | sed 1d | tr -d '\n' >ecoli.txt
  pieces t 60 700 1500 >transcripts.fa # they overlap, as isoforms do
  simulate_pairs transcripts.fa rna_ 50 10
  pieces whole 1 0 100000 >genome.fa
  pieces contig 20 5000 4960 >contigs.fa
  simulate_pairs genome.fa dna_ 36 20
  for virus in dwv vdv1 vdv1dwv5 vdv1dwv9; do unpack gasic-examples $virus.fasta.gz >$virus.fasta; done
  unpack gasic-examples SRR059298_subset.fastq.gz | sed -n 1,80000p >real.fastq
}

tutorial() { echo "$(dirname "$(realpath "$(command -v miRDeep2.pl)")")/../tutorial_dir"; }

# Each run_CALLER works in an empty folder, with the Bowtie in $programs first on PATH, and leaves
# what is to be compared in the file `results`.

run_rsem() {
  need_packages rsem
  rsem-prepare-reference --bowtie --bowtie-path "$programs" "$inputs/transcripts.fa" reference
  local common=(--bowtie-path "$programs" --no-bam-output)
  rsem-calculate-expression "${common[@]}" "$inputs/rna_1.fq" reference single
  rsem-calculate-expression "${common[@]}" --paired-end "$inputs"/rna_[12].fq reference paired
  cat {single,paired}.isoforms.results {single,paired}.stat/*.cnt >results
}

run_sspace() {
  need_packages sspace
  echo "lib1 $inputs/dna_1.fq $inputs/dna_2.fq 200 0.5 FR" >libraries.txt
  for extend in 0 1; do
    PERL_HASH_SEED=1 sspace -l libraries.txt -s "$inputs/contigs.fa" -x $extend -o 5 -g 1 -b x$extend
  done
  cat x?.final.scaffolds.fasta x?.final.evidence x?.summaryfile.txt >results
}

# On real reads. Its last step draws reads at random, by their order in the files, and Bowtie's two
# threads change that order. So what is compared is the data from which it draws.
run_gasic() {
  need_packages gasic seqan-apps
  printf '%s\n' dwv vdv1 vdv1dwv5 vdv1dwv9 >names
  mkdir SAM temp
  while read -r virus; do bowtie-build -q "$inputs/$virus.fasta" "$virus"; done <names
  run_mappers names "$inputs/real.fastq" -m bowtie -i %s
  create_matrix names -s mason_illumina -r "$inputs/%s.fasta" -m bowtie -i %s
  correct_abundances names -b 2 -o abundances
  cut -f 1,2 abundances >results
  for sam in SAM/*.sam temp/*.sam; do
    echo "$sam $(samtools view -F 4 "$sam" | cut -f 1 | sort | cksum)"
  done >>results
}

# On real reads.
run_multiqc() {
  bowtie-build -q "$inputs/dwv.fasta,$inputs/vdv1dwv5.fasta" viruses
  bowtie -v 2 -x viruses "$inputs/real.fastq" /dev/null 2>plain.log
  bowtie -v 2 -m 1 -x viruses "$inputs/real.fastq" /dev/null 2>limited.log
  multiqc --no-version-check --no-ai --module bowtie1 .
  sort multiqc_data/multiqc_bowtie1.txt >results
}

# On real reads.
run_fastq_screen() {
  for name in dwv.fasta vdv1.fasta genome.fa; do
    bowtie-build -q "$inputs/$name" "${name%.*}"
    echo "DATABASE ${name%.*} $PWD/${name%.*}"
  done >screen.conf
  fastq_screen --conf screen.conf --aligner bowtie --tag --outdir . "$inputs/real.fastq"
  cat real_screen.txt real.tagged.fastq >results
}

# On real reads.
run_shortstack() {
  cp "$(tutorial)/cel_cluster.fa" genome.fa
  awk -F _x '/^>/ { copies = $2; next } { while (copies-- > 0) print ">r" ++n "\n" $0 }' \
    "$(tutorial)/reads_collapsed.fa" >reads.fa
  ShortStack --genomefile genome.fa --readfile reads.fa --nohp --outdir out
  cat out/{Results.txt,alignment_details.tsv} >results
}

# On real reads. Its estimates of false positives are drawn at random, and are left out.
run_mirdeep2() {
  export PERL_HASH_SEED=1
  cp "$(tutorial)"/{cel_cluster,reads_collapsed,*_species}.fa .
  bowtie-build cel_cluster.fa cel_cluster
  mapper.pl reads_collapsed.fa -c -p cel_cluster -t mapped.arf
  miRDeep2.pl reads_collapsed.fa cel_cluster.fa mapped.arf mature_ref_{this,other}_species.fa \
    precursors_ref_this_species.fa -c -d
  sort mapped.arf miRNAs_expressed_all_samples_*.csv mirdeep_runs/*/output.mrd >results
  grep '^chr' result_*.csv | cut -f 1,2,4- | sort >>results
}

# run_with CALLER NAME PROGRAMS
run_with() (
  programs=$3
  rm -rf "${work:?}/$1/$2" && mkdir -p "$work/$1/$2" && cd "$work/$1/$2"
  echo "running $1 with $2; its log is $PWD.log" >&2
  PATH=$programs:$PATH "run_$1" >"$PWD.log" 2>&1
)

(make_inputs)
if (($# == 0)); then
  set -- rsem sspace gasic
  for pair in multiqc:multiqc fastq_screen:fastq_screen shortstack:ShortStack mirdeep2:miRDeep2.pl; do
    if command -v "${pair#*:}" >/dev/null; then
      set -- "$@" "${pair%:*}"
    else
      echo "left out: ${pair#*:} is not on PATH" >&2
    fi
  done
fi
for caller; do
  run_with "$caller" bowtie "$(dirname "$(command -v bowtie)")"
  run_with "$caller" kerrata "$links"
  cd "$work/$caller"
  expect "only kerrata's run used kerrata" kerrata "$(find . -name '*.kerrata' | cut -d/ -f2 | sort -u)"
  [ "$(wc -l <bowtie/results)" -gt 2 ] || { echo "FAILED: $caller gave no results" >&2 && exit 1; }
  expect "$caller gives the same $(wc -l <bowtie/results) lines" "$(<bowtie/results)" "$(<kerrata/results)"
done

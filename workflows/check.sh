#!/usr/bin/env bash
# Sets up Snakemake, Nextflow and MultiQC, and checks both workflows against the kerrata on PATH.
#
#   check.sh local [ENGINE...]     ENGINE is snakemake or nextflow; both by default
#   check.sh slurm [ENGINE...]     through a one-node Slurm of its own; needs root
#   check.sh setup                 only installs, into $KERRATA_ENGINES (build-engines)
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../tools/common.sh"
# shellcheck source=workflows/checks/slurm.sh
source "$root/workflows/checks/slurm.sh"
here=$root/workflows
example=$here/example
export KERRATA_ENGINES=${KERRATA_ENGINES:-$root/build-engines} LC_ALL=C.UTF-8 MULTIQC_NO_VERSION_CHECK=true

set_up() {
  need_packages python3-venv default-jre-headless maven procps samtools bzip2 xz-utils zstd
  cat "$here"/checks/{requirements.txt,pom.xml} | cmp -s - "$KERRATA_ENGINES/installed" && return
  echo "Installing Snakemake, MultiQC and Nextflow into $KERRATA_ENGINES"
  /usr/bin/python3 -m venv "$KERRATA_ENGINES"
  "$KERRATA_ENGINES/bin/pip" install --quiet --no-compile --requirement "$here/checks/requirements.txt"
  for jars in nextflow strict; do
    rm -rf "${KERRATA_ENGINES:?}/$jars"
    mvn --quiet --batch-mode --file "$here/checks/pom.xml" -P "$jars" dependency:copy-dependencies \
      -DincludeScope=runtime -DoutputDirectory="$KERRATA_ENGINES/$jars"
  done
  cat "$here"/checks/{requirements.txt,pom.xml} >"$KERRATA_ENGINES/installed"
}

# logged COMMAND...: its output is shown only if it fails.
logged() { "$@" >engine.log 2>&1 || { tail -n 60 engine.log >&2 && return 1; }; }

# launch NAME=VALUE...: runs this engine's workflow in the working directory.
launch() {
  if [ "$engine" = nextflow ]; then
    nextflow run "$here/nextflow/main.nf" "${profile[@]}" "${@/#/--}"
  else
    snakemake --snakefile "$here/snakemake/Snakefile" "${profile[@]}" ${1:+--config} "$@"
  fi
}

# enter NAME: a new working directory, in which the calls of kerrata are watched.
enter() {
  export WATCH=$scratch/$engine-$1
  mkdir "$WATCH" && cd "$WATCH" && touch calls
}

records() { samtools view "$1" | sed 's/\tRG:Z:[^\t]*//'; }
direct() { "$REAL_KERRATA" align --quiet "$scratch/index" "$@" | records -; }

# expect_direct FOLDER SINGLE PAIRED [OPTION...]: the two samples equal a direct `kerrata align`.
expect_direct() {
  local single=$1/$2 paired=$1/$3 && shift 3
  expect "single reads" "$({ direct "$example/single_a.fq.gz" "$@" && direct "$example/single_b.fq.gz" "$@"; } | sort)" \
    "$(records "$single.bam" | sort)"
  expect "pairs" "$(direct "$example"/pairs_?.fq.gz "$@" | sort)" "$(records "$paired.bam" | sort)"
  expect "a .bai, and no .csi" "$paired.bam.bai" "$(printf '%s\n' "$paired".bam.*)"
  expect "sorted and indexed" "$(records "$paired.bam" | cut -f 3 | grep -c chr2)" "$(samtools view -c "$paired.bam" chr2)"
  expect "statistics" "200 300" "$(python3 -c 'import json, sys
print(*(json.load(open(name))["reads"] for name in sys.argv[1:]))' "$single.kerrata.json" "$paired.kerrata.json")"
}

check_example() {
  enter example
  logged launch index_parts=2 align_memory=128M
  expect_direct results single paired
  expect "two shares and a finish" "2 3" "$(grep -c ' index .* --part [12]/2' calls) $(grep -c ' index [^ ]* -o ' calls)"
  expect "each job knows the limit" "3 2" "$(grep -c ' --align-memory 128M' calls) $(grep -c ' align .* --memory 128M' calls)"
  expect "one job for each sample" 2 "$(grep -c ' align ' calls)"
  expect "no merge" 0 "$(samtools view -H results/single.bam --no-PG | grep -c 'samtools merge')"
  expect "a read group for each lane" $'100 RG:Z:single.1\n100 RG:Z:single.2' \
    "$(samtools view results/single.bam | grep -o 'RG:Z:.*' | sort | uniq -c | sed 's/^ *//')"
}

# As a spreadsheet saves it, with names that a shell or an engine could misread.
write_awkward_sheet() {
  mkdir "$odd"
  cp "$example/reference.fa" "$example/single_a.fq.gz" "$odd"
  gzip -dc "$example/single_b.fq.gz" >"$odd/b $odd.fq"
  gzip -dc "$example/pairs_1.fq.gz" | zstd -q >"$odd/1.fq.zst"
  gzip -dc "$example/pairs_2.fq.gz" | bzip2 >"$odd/2.fq.bz2"
  local cell=${odd//\"/\"\"}
  printf '%s\r\n' $'\xef\xbb\xbfRun 12;;' 'Sample;FASTQ_1;Fastq_2' '007;single_a.fq.gz;' ';;' \
    "\"$cell\";1.fq.zst;2.fq.bz2" "007;\"b $cell.fq\";" >"$odd/sheet.csv"
}

check_chunks_and_kills() {
  enter chunks
  local odd="it's \"é\" \$HOME (x) *" out="out's \$dir" built
  write_awkward_sheet
  local settings=("reference=$odd/reference.fa" "samples=$odd/sheet.csv" "outdir=$out" chunk_size=8K "align_args=--report all")
  touch kill-index kill-align
  logged launch "${settings[@]}"
  expect_direct "$out" 007 "$odd" --report all
  expect "a read group for each row" $'ID:007.1 SM:007\nID:007.2 SM:007' \
    "$(samtools view -H "$out/007.bam" | awk '/^@RG/ { print $2, $3 }' | sort)"
  expect "a name stays text" "SM:$odd" "$(samtools view -H "$out/$odd.bam" | grep ^@RG | cut -f 3)"
  expect "the report has the sample" yes "$(grep -q '"007"' "$out/multiqc_report.html" && echo yes)"
  expect "1 + 3 + 2 parts, and one again after a kill" 7 "$(grep -c ' align .* -t [1-4] ' calls)"
  expect "the build got its threads and memory, twice" 2 "$(grep -c ' index .* -t [1-4] --memory 2048M' calls)"
  expect "the killed build resumed" 1 "$(grep -c 'suffix_array: skipped, finished earlier' index.log)"
  [ "$mode" = local ] || expect "every call was a Slurm job" 9 "$(grep -c '^job=[0-9]' calls)"

  built=$(cat calls && stat -c '%n %y' "$out"/*.{bam,html})
  logged launch "${settings[@]}"
  expect "a rerun does nothing" "$built" "$(cat calls && stat -c '%n %y' "$out"/*.{bam,html})"
}

check_built_index() {
  enter built
  local before
  before=$(find "$scratch/index" -printf '%p %T@ %C@\n')
  logged launch "index=$scratch/index" "samples=$example/samples.csv" preset=genomic "align_args=--clip 30"
  expect_direct results single paired --preset genomic --clip 30
  expect "the index is untouched" "$before" "$(find "$scratch/index" -printf '%p %T@ %C@\n')"
}

check_refusal() {
  enter refusal
  printf 'sample,fastq_1,fastq_2\na,%s,\nb,lost.fq,\n' "$example/single_a.fq.gz" >sheet.csv
  launch "reference=$example/reference.fa" samples=sheet.csv >engine.log 2>&1 || echo failed >>calls
  expect "a missing file is named before any job" "failed line 3: no such file: lost.fq" \
    "$(cat calls) $(grep -om 1 'line 3: .*' engine.log)"
}

check_import() {
  enter import
  if [ "$engine" = nextflow ]; then
    logged nextflow run "$here/checks/import.nf" --example "$example" -stub
    expect "the stubs give versions and run nothing" "$(kerrata --version)" "$(sed -n 's/ *kerrata:/kerrata/p' versions.yml calls)$(cat calls)"
    echo "process { withName: KERRATA_ALIGN { ext.args = '--report all' } }" >nextflow.config
    logged nextflow run "$here/checks/import.nf" --example "$example"
  else
    logged snakemake paired.bam --snakefile "$here/checks/import.smk" --cores 2 --config "example=$example"
  fi
  expect "imported steps" "$(direct "$example"/pairs_?.fq.gz --report all | sort)" "$(records paired.bam | sort)"
}

check_strict_syntax() {
  local found
  found=$(java -XX:TieredStopAtLevel=1 -cp "$KERRATA_ENGINES/strict/*" "$here/checks/StrictSyntax.java" \
    "$here"/nextflow/{main.nf,nextflow.config,modules/kerrata/*/main.nf} "$here/checks/import.nf" 2>&1) || found+=" (failed)"
  expect "the strict parser finds nothing" "" "$found"
}

check_engine() {
  local checks=(chunks_and_kills example built_index refusal import) check
  case $mode-$engine in
    local-snakemake) profile=(--cores 2 --retries 1) ;;
    local-nextflow) profile=() ;;
    *-snakemake) profile=(--profile "$here/snakemake/profiles/slurm" --slurm-status-command squeue
      --slurm-no-account --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2) ;;
    *-nextflow) profile=(-profile slurm) ;;
  esac
  [ "$engine" != nextflow ] || checks+=(strict_syntax)
  [ "$mode" = local ] || checks=("${checks[@]:0:2}")
  for check in "${checks[@]}"; do
    echo "-- $check (at $SECONDS s)"
    "check_$check"
  done
}

mode=${1:-}
case $mode in
  setup) set_up; exit ;;
  local) set_up ;;
  slurm)
    set_up
    need_packages slurmctld slurmd slurm-client munge iproute2
    shift
    exec unshare --net --uts --pid --mount --mount-proc --kill-child bash -c '"$@"; exit' init "$0" own-slurm "$@"
    ;;
  own-slurm) ;;
  *) sed -n '2,6s/^# \?//p' "$0" >&2 && exit 2 ;;
esac
shift
(($#)) || set -- snakemake nextflow

REAL_KERRATA=$(command -v kerrata) || { echo "kerrata is not on PATH" >&2 && exit 1; }
REAL_KERRATA=$(realpath "$REAL_KERRATA")
export REAL_KERRATA PATH=$here/checks/bin:$KERRATA_ENGINES/bin:$PATH
scratch=$(mktemp -d)
trap '(($?)) && echo "The runs are kept in $scratch" || rm -rf "$scratch"' EXIT
[ "$mode" = local ] || start_slurm "$scratch/slurm"
PYTHONPATH=$here/common python3 -m unittest discover --start-directory "$root/tests/workflows"
"$REAL_KERRATA" index "$example/reference.fa" -o "$scratch/index" --quiet
running=()
for engine; do
  (check_engine | sed -u "s/^/$engine: /") &
  running+=($!)
done
failed=0
for process in "${running[@]}"; do wait "$process" || failed=1; done
((failed == 0))
echo "The workflows pass, after $SECONDS s."

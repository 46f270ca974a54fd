#include "pipeline/align/slips.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/reads/letters.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {
namespace {

void check_inputs(const AlignOptions& options) {
  for (const Lane& lane : options.lanes) {
    if (lane.mates.empty() || !same_input(lane.reads, lane.mates)) continue;
    return print_warning(
        fmt::format("READS and MATES are the same file, {}, so each read is its own mate; for a "
                    "file that holds both mates, give it once with --interleaved",
                    lane.mates));
  }
  const std::vector<std::string> files = options.read_files();
  for (auto file = files.begin(); file != files.end(); ++file) {
    const auto same = [&](const std::string& earlier) { return same_input(earlier, *file); };
    if (std::none_of(files.begin(), file, same)) continue;
    return print_warning(
        fmt::format("two lanes have the same file, {}, so its reads are aligned twice", *file));
  }
}

void check_names(const AlignOptions& options) {
  const Endings output(options.output);
  if (is_among(output.format, ".FQ .FASTQ .FA .FASTA .FNA")) {
    print_warning(
        fmt::format("-o {} is named like FASTQ or FASTA, but gets alignments (SAM, unless -O says "
                    "otherwise); --unaligned FILE writes reads",
                    options.output));
  }
  if (!options.format && !output.compression.empty() && is_among(output.format, ".BAM .CRAM")) {
    print_warning(fmt::format("-o {} gets compressed SAM; BAM and CRAM need no second ending",
                              options.output));
  }
  if (is_among(Endings(options.unaligned).format, ".SAM .BAM .CRAM")) {
    print_warning(fmt::format("--unaligned {} is named like alignments, but gets FASTQ or FASTA",
                              options.unaligned));
  }
}

void check_idle_options(const AlignOptions& options, const InputFacts& reads) {
  if (!reads.paired && !options.pair_options.empty()) {
    print_warning(
        fmt::format("{}: no effect on single reads; for pairs, give MATES or --interleaved",
                    fmt::join(options.pair_options, ", ")));
  }
  const Reporting& reporting = options.reporting;
  if (reporting.report == Report::kBest && reporting.max_hits > 1 &&
      reporting.max_hits != Reporting().max_hits) {
    print_warning(
        "--max-hits has no effect with --report best, which writes one hit; add --report strata or "
        "all");
  }
  if (!options.matching.clips() && options.matching.windows.mismatches != WindowRule().mismatches) {
    print_warning("--clip-mismatches has no effect without --clip");
  }
  if (options.reading.phred64 && !reads.fastq) {
    print_warning("--phred64 has no effect, as the reads are not FASTQ");
  }
}

}  // namespace

void warn_of_slips(const AlignOptions& options, const InputFacts& reads) {
  check_inputs(options);
  check_names(options);
  check_idle_options(options, reads);
}

}  // namespace kerrata

// kerrata align
#include "pipeline/align/align.hpp"

#include <cstdlib>

#include "io/limits.hpp"
#include "tools/damage_guard.hpp"
#include "tools/lanes.hpp"
#include "tools/match_syntax.hpp"
#include "tools/subcommands.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kLargestLimit = std::uint64_t{1} << 62;

class AlignCommand : public Command {
 public:
  void declare(Syntax& syntax) override {
    syntax.operand("INDEX", options_.index, "a dna index, from kerrata index");
    lanes_.declare(syntax);
    declare_matching(syntax, options_);
    declare_search(syntax);
    declare_reads(syntax);
    declare_output(syntax);
    syntax.example =
        "  kerrata align genome.idx reads.fq.gz -k 2 --report all -o hits.bam\n"
        "  kerrata align genome.idx r1.fq.gz r2.fq.gz --preset genomic --sort -o pairs.bam\n";
  }

  void run(const Invocation& invocation) override {
    lanes_.apply_to(options_);
    check();
    if (!options_.scratch.empty())
      setenv("TMPDIR", options_.scratch.c_str(), 1);  // for all scratch
    options_.threads = options_.compression.threads = invocation.threads;
    options_.quiet = invocation.quiet;
    options_.switches = invocation.switches();
    options_.version = KERRATA_VERSION;
    options_.command_line = invocation.command_line();
    guard_against_damage(options_.index);
    align(options_);
  }

 private:
  void declare_search(Syntax& syntax) {
    Reporting& reporting = options_.reporting;
    syntax.choice("--report", reporting.report,
                  {{"best", Report::kBest}, {"strata", Report::kStrata}, {"all", Report::kAll}},
                  "one hit of fewest mismatches, all of those, or every hit (best)");
    syntax.number("--max-hits", "N", reporting.max_hits, 1, kLargestLimit,
                  "write at most N hits a read, fewest mismatches first");
    syntax.number("--drop-above", "N", reporting.drop_above, 1, kLargestLimit,
                  "write a read with more than N hits as unaligned; 1 is unique only");
    syntax.choice(
        "--strand", options_.strands,
        {{"both", Strands::kBoth}, {"forward", Strands::kForward}, {"reverse", Strands::kReverse}},
        "strands on which a read, or mate 1, may lie (both)");
  }

  void declare_reads(Syntax& syntax) {
    PairRule& pairing = options_.pairing;
    syntax.number("--trim5", "N", options_.trimming.five, 0, kMaxContigLength,
                  "soft-clip N bases from the start of each read (0)");
    syntax.number("--trim3", "N", options_.trimming.three, 0, kMaxContigLength,
                  "soft-clip N bases from the end of each read (0)");
    syntax.flag("--phred64", options_.reading.phred64, "convert qualities from Phred+64");
    syntax.flag("--interleaved", options_.reading.interleaved,
                "READS holds pairs, mate after mate");
    const std::size_t first_for_pairs = syntax.options.size();
    syntax.flag("--ignore-mate-names", options_.reading.ignore_mate_names,
                "pair by order alone; both mates get the first one's name");
    syntax.number("--min-insert", "N", pairing.min_insert, 0, kMaxTextLength,
                  "least outer distance of a proper pair (0)");
    syntax.number("--max-insert", "N", pairing.max_insert, 0, kMaxTextLength,
                  "greatest outer distance of a proper pair (1000)");
    syntax.choice("--orientation", pairing.orientation,
                  {{"fr", Orientation::kInward},
                   {"rf", Orientation::kOutward},
                   {"ff", Orientation::kSameStrand}},
                  "strands of a proper pair, from left to right (fr)");
    syntax.flag("--dovetail", pairing.overlap, Overlap::kDovetail,
                "mates that run past each other's start may be proper");
    for (Option& option : std::span(syntax.options).subspan(first_for_pairs)) {
      option.take = [this, name = option.names, take = option.take](const std::string& given) {
        options_.pair_options.insert(name);
        take(given);
      };
    }
  }

  void declare_output(Syntax& syntax) {
    syntax.text("-o,--output", "FILE", options_.output,
                "where the alignments go (standard output)");
    syntax.choice<std::optional<AlignmentFormat>>(
        "-O,--output-format", options_.format,
        {{"sam", AlignmentFormat::kSam},
         {"bam", AlignmentFormat::kBam},
         {"cram", AlignmentFormat::kCram}},
        "their format (by the extension of FILE, else sam)");
    syntax.number("--compression-level", "N", options_.compression.level, 0, 9,
                  "from 0, fastest, to 9, smallest (3)");
    syntax.flag("--nh-ties", options_.reporting.ties_in_nh,
                "NH is at least 2 for a tied read, so that featureCounts leaves it out");
    syntax.flag("--sort", options_.sort,
                "sort by coordinate; a BAM or CRAM file gets its index beside it");
    syntax.size("--memory", options_.memory,
                "peak resident memory, the index included (what the job or machine has)");
    syntax.text("--tmp-dir", "DIR", options_.scratch, "scratch space (beside FILE, else $TMPDIR)");
    syntax.flag("--keep-tags", options_.keep_tags,
                "copy a BAM read's tags, or a FASTQ comment made of SAM tags");
    syntax.flag("--no-unaligned", options_.skip_unaligned,
                "leave unaligned and dropped reads out of the alignments");
    syntax.text("--unaligned", "FILE", options_.unaligned,
                "write reads with no hit as reads, compressed by extension");
    syntax.text("--stats", "FILE", options_.stats,
                "write statistics as JSON; name it SAMPLE_mqc.json for MultiQC");
    syntax.text("--counts", "FILE", options_.counts,
                "write each contig's name, and the reads whose only best hit is on it");
  }

  void check() const {
    if (options_.pairing.min_insert > options_.pairing.max_insert) {
      throw UsageError("--min-insert is above --max-insert, which is " +
                       std::to_string(options_.pairing.max_insert));
    }
  }

  AlignOptions options_;
  LaneSyntax lanes_;
};

}  // namespace

std::unique_ptr<Command> make_align_command() { return std::make_unique<AlignCommand>(); }

}  // namespace kerrata

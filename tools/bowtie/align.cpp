// bowtie
#include "pipeline/bowtie/align.hpp"

#include <deque>

#include "pipeline/machine.hpp"
#include "tools/bowtie/stand_ins.hpp"
#include "tools/damage_guard.hpp"

namespace kerrata::bowtie {
namespace {

constexpr std::uint64_t kLargest = UINT32_MAX - 1;  // of a count or a length
constexpr int kMostInSeed = 3;

using Take = std::function<void(const std::string&)>;

class Aligner : public Command {
 public:
  void declare(Syntax& syntax) override {
    const Take keep = [this](const std::string& given) { operands_.push_back(given); };
    syntax.operands = {
        {"INDEX", "its base name, unless -x gives it; also sought under $BOWTIE_INDEXES", false,
         false, keep},
        {"READS", "files with commas between, compressed or not; - is standard input", false, false,
         keep},
        {"OUT", "the file of hits (standard output)", false, false, keep}};
    syntax.text("-x", "INDEX", options_.index, "the index");
    declare_inputs(syntax);
    declare_reads(syntax);
    declare_search(syntax);
    declare_pairs(syntax);
    declare_report(syntax);
    declare_output(syntax);
    declare_others(syntax);
    syntax.example = "kerrata bowtie -v 1 -a --best --strata -m 50 -S -x genome reads.fq hits.sam";
  }

  void run(const Invocation& invocation) override {
    take_operands();
    settle_inputs();
    settle_search();
    options_.threads = static_cast<int>(std::min<std::uint64_t>(threads_, kMostThreads));
    options_.style.version = KERRATA_VERSION;
    options_.style.command_line = invocation.command_line();
    align(options_, guard_against_damage);
  }

 private:
  static Take append_to(std::vector<std::string>& list) {
    return [&list](const std::string& given) {
      for (std::string& item : split_list(given)) list.push_back(std::move(item));
    };
  }

  void declare_inputs(Syntax& syntax) {
    ReadInputs& inputs = options_.inputs;
    ReadRules& rules = inputs.rules;
    syntax.options.push_back(
        {"-1", "FILES", "first mates, in place of READS", append_to(inputs.lists[0])});
    syntax.options.push_back({"-2", "FILES", "second mates", append_to(inputs.lists[1])});
    syntax.options.push_back(
        {"--interleaved", "FILES", "pairs, mate after mate", append_to(interleaved_)});
    syntax.options.push_back(
        {"--12", "FILES",
         "lines of name, bases and qualities, and perhaps the mate's two, with tabs",
         append_to(tabbed_)});
    syntax.flag("-q", rules.syntax, ReadSyntax::kFastq, "reads are FASTQ (the default)");
    syntax.flag("-f", rules.syntax, ReadSyntax::kFasta, "reads are FASTA");
    syntax.flag("-r", rules.syntax, ReadSyntax::kBare, "reads are bare sequences, one on a line");
    syntax.flag("-c", rules.syntax, ReadSyntax::kArguments, "the lists hold sequences, not files");
    syntax.options.push_back({"-F", "LEN,STEP", "reads are windows of FASTA records",
                              [&rules](const std::string& given) {
                                const std::vector<std::string> numbers = split_list(given);
                                if (numbers.size() != 2) throw UsageError("it must be LEN,STEP");
                                rules.syntax = ReadSyntax::kWindows;
                                rules.windows = {
                                    Syntax::parse_number(numbers[0], 1, kMaxPatternLength),
                                    Syntax::parse_number(numbers[1], 1, kLargest)};
                              }});
    refuse(syntax, {"-C,--color"}, "colour space is not supported");
    refuse(syntax, {"-Q,--quals", "--Q1", "--Q2"}, "files of qualities are not supported");
  }

  void declare_reads(Syntax& syntax) {
    ReadInputs& inputs = options_.inputs;
    ReadRules& rules = inputs.rules;
    syntax.number("-s,--skip", "N", inputs.skipped, 0, INT64_MAX,
                  "skip the first N reads or pairs");
    syntax.number("-u,--qupto", "N", inputs.most, 1, INT64_MAX, "then align at most N");
    syntax.number("-5,--trim5", "N", rules.trim5, 0, kLargest,
                  "remove N bases from each read's start");
    syntax.number("-3,--trim3", "N", rules.trim3, 0, kLargest,
                  "remove N bases from each read's end");
    syntax.flag("--phred33-quals", rules.scale, QualityScale::kPhred33,
                "qualities are Phred+33 (the default)");
    syntax.flag("--phred64-quals,--solexa1.3-quals", rules.scale, QualityScale::kPhred64,
                "qualities are Phred+64");
    syntax.flag("--solexa-quals", rules.scale, QualityScale::kSolexa, "qualities are Solexa+64");
    syntax.flag("--integer-quals", rules.integer_qualities,
                "qualities are numbers with spaces between");
  }

  void declare_search(Syntax& syntax) {
    SearchRules& search = options_.search;
    const auto set_mode = [this](bool whole) -> Take {
      return [this, whole](const std::string& given) {
        options_.search.quality.seed_mismatches = Syntax::parse_number(given, 0, kMostInSeed);
        ignores_qualities_ = whole;
      };
    };
    syntax.options.push_back(
        {"-v", "K", "at most K mismatches in the read, whatever their qualities", set_mode(true)});
    syntax.options.push_back(
        {"-n,--seedmms", "N", "at most N mismatches in the seed (2)", set_mode(false)});
    syntax.number("-l,--seedlen", "L", search.quality.seed_length, 5, kLargest,
                  "the seed is the first L bases (28)");
    syntax.number("-e,--maqerr", "E", search.quality.most_penalty, 1, kLargest,
                  "with -n, the qualities at all mismatches add up to E at most (70)");
    syntax.flag("--nomaqround", search.quality.rounds, false,
                "do not round those qualities to 0, 10, 20 or 30");
    syntax.flag("--nofw", search.skip_forward, "no hits on the forward strand");
    syntax.flag("--norc", search.skip_reverse, "no hits on the reverse strand");
  }

  void declare_pairs(Syntax& syntax) {
    PairRule& pairing = options_.search.pairing;
    syntax.number("-I,--minins", "N", pairing.min_insert, 0, kLargest,
                  "least outer span of a pair (0)");
    syntax.number("-X,--maxins", "N", pairing.max_insert, 1, kLargest,
                  "greatest outer span of a pair (250)");
    syntax.flag("--fr", pairing.orientation, Orientation::kInward,
                "mates face each other (the default)");
    syntax.flag("--rf", pairing.orientation, Orientation::kOutward,
                "mates face away from each other");
    syntax.flag("--ff", pairing.orientation, Orientation::kSameStrand, "mates lie on one strand");
    syntax.flag("--allow-contain", pairing.overlap, Overlap::kNested,
                "one mate may lie within the other");
  }

  void declare_report(Syntax& syntax) {
    HitPolicy& policy = options_.search.policy;
    syntax.number("-k,--khits", "N", policy.most, 1, kLargest, "write up to N hits a read (1)");
    syntax.flag("-a,--all", policy.all, "write every hit");
    syntax.number("-m,--mhits", "M", policy.limit, 1, kLargest,
                  "write nothing for a read with more than M hits");
    syntax.options.push_back(
        {"-M", "M", "as -m, but write one of its best hits", [&policy](const std::string& given) {
           policy.limit = Syntax::parse_number(given, 1, kLargest);
           policy.draws = policy.best = true;
         }});
    syntax.flag("--best", policy.best, "choose and order hits by stratum, then by qualities");
    syntax.flag("--strata", policy.strata,
                "with --best, count only the hits of the lowest stratum");
  }

  void declare_output(Syntax& syntax) {
    OutputStyle& style = options_.style;
    syntax.flag("-S,--sam", style.sam, "write SAM, not Bowtie's own format");
    syntax.options.push_back({"-B,--offbase", "N", "the first position in Bowtie's format (0)",
                              [&style](std::string_view given) {
                                const bool negative = given.starts_with('-');
                                const std::int64_t size =
                                    Syntax::parse_number(given.substr(negative), 0, kLargest);
                                style.first_position = negative ? -size : size;
                              }});
    syntax.options.push_back(
        {"--suppress", "N,...", "leave out these columns of that format, from 1",
         [&style](const std::string& given) {
           for (const std::string& item : split_list(given)) {
             const std::uint64_t column = Syntax::parse_number(item, 1, kLargest);
             if (column <= kNativeColumns) style.suppressed.set(column - 1);
           }
         }});
    syntax.flag("--refidx", style.numbered_contigs, "name contigs by their numbers, from 0");
    syntax.flag("--fullref", style.whole_titles, "name contigs by their whole titles");
    syntax.number("--mapq", "N", style.mapq, 0, kLargest, "MAPQ of a hit (255)");
    syntax.flag("--no-unal", style.skip_unaligned, "no SAM records for unaligned reads");
    syntax.flag("--sam-nohead", style.skip_header, "no SAM header");
    syntax.flag("--sam-nosq", style.skip_contig_lines, "no @SQ lines");
    syntax.options.push_back(
        {"--sam-RG", "TAG:VALUE", "add a field to the @RG line",
         [&style](const std::string& given) { style.read_group += '\t' + given; }});
    syntax.flag("--sam-no-qname-trunc", style.whole_read_titles,
                "do not cut QNAME at the first blank");
    syntax.text("--al", "FILE", options_.side_files[kHasHits], "copy aligned reads there");
    syntax.text("--un", "FILE", options_.side_files[kHasNoHit], "copy unaligned reads there");
    syntax.text("--max", "FILE", options_.side_files[kHasTooMany],
                "copy reads over -m or -M there (to --un)");
  }

  void declare_others(Syntax& syntax) {
    syntax.number("-p,--threads", "N", threads_, 1, kLargest, "threads to use (1)");
    syntax.flag("--quiet", options_.quiet, "print no warnings");
    ignore(syntax, {"-y,--tryhard", "-t,--time", "--reorder", "--mm", "--shmem", "--large-index",
                    "--verbose"});
    ignore(syntax,
           {"--maxbts", "--pairtries", "--chunkmbs", "--seed", "-o,--offrate", "--reads-per-batch"},
           "N");
  }

  std::string next_operand(const std::string& name) {
    if (operands_.empty()) throw UsageError(name + " is missing");
    std::string word = std::move(operands_.front());
    operands_.pop_front();
    return word;
  }

  void take_operands() {
    auto& [firsts, seconds] = options_.inputs.lists;
    if (firsts.size() != seconds.size()) throw UsageError("-1 and -2 must list as many files");
    const int kinds = !firsts.empty() + !tabbed_.empty() + !interleaved_.empty();
    if (kinds > 1) throw UsageError("only one of -1, --12 and --interleaved may be given");
    if (options_.index.empty()) options_.index = next_operand("INDEX");
    if (kinds == 0) firsts = split_list(next_operand("READS"));
    if (!operands_.empty()) options_.output = next_operand("OUT");
    if (!operands_.empty()) throw UsageError("unexpected argument '" + operands_.front() + "'");
  }

  void settle_inputs() {
    ReadInputs& inputs = options_.inputs;
    inputs.interleaved = !interleaved_.empty();
    if (inputs.interleaved) inputs.lists[0] = interleaved_;
    if (!tabbed_.empty()) {
      inputs.lists[0] = tabbed_;
      inputs.rules.syntax = ReadSyntax::kTabbed;
    }
    if (inputs.rules.syntax == ReadSyntax::kArguments) {  // whose qualities are always Phred+33
      inputs.rules.scale = QualityScale::kPhred33;
      inputs.rules.integer_qualities = false;
    }
    const auto reads_input = [](const auto& list) { return std::ranges::count(list, "-") > 0; };
    if (std::ranges::all_of(inputs.lists, reads_input)) {
      throw UsageError("-1 and -2 cannot both be standard input");
    }
  }

  void settle_search() {
    QualityRule& quality = options_.search.quality;
    if (ignores_qualities_) quality.seed_length = quality.most_penalty = QualityRule::kUnlimited;
    const HitPolicy& policy = options_.search.policy;
    const bool implies_best = ignores_qualities_ && quality.seed_mismatches == kMostInSeed;
    if (policy.strata && !policy.best && !implies_best) throw UsageError("--strata needs --best");
  }

  BowtieOptions options_;
  std::deque<std::string> operands_;
  std::vector<std::string> tabbed_;
  std::vector<std::string> interleaved_;
  bool ignores_qualities_ = false;  // whether -v came after any -n
  std::uint64_t threads_ = 1;
};

}  // namespace

std::unique_ptr<Command> make_aligner() { return std::make_unique<Aligner>(); }

}  // namespace kerrata::bowtie

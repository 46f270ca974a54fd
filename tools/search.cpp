// kerrata search
#include "pipeline/search/search.hpp"

#include <fmt/core.h>

#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/reads/letters.hpp"
#include "io/streams/destination.hpp"
#include "io/units.hpp"
#include "pipeline/index.hpp"
#include "pipeline/progress.hpp"
#include "tools/damage_guard.hpp"
#include "tools/subcommands.hpp"

namespace kerrata {
namespace {

// An option whose second use would otherwise drop the first in silence.
void declare_once(Syntax& syntax, const char* names, const char* placeholder,
                  std::optional<std::string>& value, const char* help) {
  syntax.options.push_back({names, placeholder, help, [&value](const std::string& given) {
                              if (value) throw UsageError("it may be given only once");
                              if (given.empty()) throw UsageError("it is empty");
                              value = given;
                            }});
}

class SearchCommand : public Command {
 public:
  void declare(Syntax& syntax) override {
    syntax.operand("INDEX", index_, "made by kerrata index");
    syntax.operand("PATTERN", options_.patterns,
                   "? matches any letter, as N does in dna and X in protein; dna takes IUPAC codes",
                   false);
    declare_once(syntax, "-f,--file", "FILE", options_.pattern_file,
                 "patterns as FASTA, a list, or a table with names; - is standard input");
    syntax.number("-k,--mismatches", "K", options_.mismatches, 0, kMaxMismatches,
                  "most differences in a hit (0)");
    syntax.flag(
        "--indels", options_.indels,
        "inserted and deleted letters count as differences too; adds a column with the CIGAR");
    syntax.options.push_back(
        {"--max-indels", "N", "as --indels, but at most N of the differences are such",
         [this](const std::string& given) {
           options_.most_indels = static_cast<int>(Syntax::parse_number(given, 0, kMaxMismatches));
           options_.indels = true;
         }});
    syntax.choice(
        "--strand", options_.strands,
        {{"both", Strands::kBoth}, {"forward", Strands::kForward}, {"reverse", Strands::kReverse}},
        "strands of dna to search (both)");
    declare_once(syntax, "--pam", "SEQ", options_.pam,
                 "must follow the pattern with no mismatch, as in --pam NGG");
    declare_once(syntax, "--pam5", "SEQ", options_.pam5, "the same, before the pattern");
    syntax.flag("--count", options_.count, "write each pattern's name and number of hits, not BED");
    syntax.text("-o,--output", "FILE", options_.output, "where to write (standard output)");
    syntax.size("--memory", options_.memory,
                "peak resident memory, the index included (what the job or machine has)");
    syntax.text("--tmp-dir", "DIR", options_.scratch,
                "scratch space, for an index in shards ($TMPDIR)");
    syntax.example = "kerrata search genome.idx -k 3 --pam NGG GAGTCCGAGCAGAAGAAGAA -o sites.bed\n";
  }

  void run(const Invocation& invocation) override {
    if (options_.patterns.empty() && !options_.pattern_file) {
      throw UsageError("give a PATTERN or -f FILE (see kerrata search --help)");
    }
    refuse_overwrites({options_.output}, {index_, options_.pattern_file.value_or("")});
    options_.threads = invocation.threads;
    options_.switches = invocation.switches();
    guard_against_damage(index_);
    const Index index = open_index(index_);
    Progress progress(invocation.quiet);
    const SearchSummary summary = search_patterns(index.stages, options_, progress);
    for (const std::string& warning : summary.warnings) print_warning(warning);
    if (summary.too_short > 0) {
      print_warning(fmt::format(
          "a pattern of k = {} letters or fewer would match everywhere, and is given no hits: {}{}",
          options_.mismatches, quoted_text(summary.first_too_short),
          summary.too_short > 1 ? fmt::format(" and {} more", summary.too_short - 1) : ""));
    }
    progress.say(fmt::format("patterns: {}, with hits: {}, hits: {}",
                             format_count(summary.patterns),
                             format_count(summary.patterns_with_hits), format_count(summary.hits)));
  }

 private:
  std::string index_;
  SearchOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_search_command() { return std::make_unique<SearchCommand>(); }

}  // namespace kerrata

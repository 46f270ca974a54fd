// The whole command line against the oracles, on seeded references, indexes and options.
//
// A case is one read, pair or pattern under one command line. Seeds are taken in turn from
// KERRATA_SEED until KERRATA_CASES cases have passed; what a seed does depends on it alone.
#include <cstdlib>
#include <map>
#include <nlohmann/json.hpp>

#include "tests/tools/differential/random_options.hpp"

namespace kerrata::test {
namespace {

constexpr std::size_t kIndexes = 3;
constexpr std::size_t kBatches = 6;           // of queries, each with its own rules
constexpr std::size_t kQueries = 150;         // in a batch: more than the aligner takes at once
constexpr std::size_t kRuns = 9;              // of a batch
constexpr std::size_t kMostChoices = 10'000;  // that a run may write with no limit

using Tally = std::map<std::string, std::size_t>;

// One seed's reference, its indexes, and the runs on them.
class Trial {
 public:
  Trial(std::uint64_t seed, Tally& tally)
      : random_(seed),
        tally_(tally),
        dna_(!one_in(random_, 12)),
        length_(one_in(random_, 12) ? between(random_, 36'000, 50'000)
                                    : between(random_, 500, 6000)),
        directory_(any_contigs(), dna_ ? "-t1" : "-t1 --alphabet protein"),
        maker_(random_, directory_.contigs()) {}

  const std::filesystem::path& path() const { return directory_.path(); }

  void run() {
    std::string commands = "kerrata index ref.fa -o ref.idx";
    for (std::size_t number = 0; number < kIndexes; ++number) commands += "\n" + build(number);
    SCOPED_TRACE(commands);
    for (std::size_t batch = 0; batch < kBatches && !testing::Test::HasFailure(); ++batch) {
      if (dna_ && !one_in(random_, 4)) {
        align();
      } else {
        search();
      }
    }
  }

 private:
  std::vector<std::string> any_contigs() {
    std::string text = any_text(random_, length_);
    if (!dna_) text = with_changes(random_, text, length_ / 10, "DEFHIKLMPQRSVWY");
    return cut_into_contigs(random_, text, dna_ ? 'N' : '-');
  }

  // Draws options until they are not refused, and returns the commands.
  std::string build(std::size_t number) {
    for (int refusals = 0; refusals < 20; ++refusals) {
      const std::string command = fmt::format("timeout 300 kerrata index ref.fa -o {}.idx{}",
                                              number, any_index_options(random_, length_, dna_));
      const std::size_t parts = one_in(random_, 6) ? between(random_, 2, 3) : 0;
      std::string script = fmt::format("set -e; rm -rf {}.idx; ", number);
      for (std::size_t part = parts; part > 0; --part)
        script += fmt::format("{} --part {}/{}; ", command, part, parts);
      const Outcome outcome = directory_.shell(script += command);
      if (failed_with(outcome, 2, "--x-set") || failed_with(outcome, 1, "--index-size")) {
        ++tally_["index options refused"];
        continue;
      }
      EXPECT_TRUE(succeeded(outcome)) << script;
      ++tally_["indexes"];
      tally_["indexes built in parts"] += parts > 0;
      tally_["indexes in shards"] +=
          exists(path() / fmt::format("{}.idx/shard_0.text.letters", number));
      return script;
    }
    ADD_FAILURE() << "every index is refused";
    return "";
  }

  AlignCheck any_check(const HitRules& rules, bool paired) {
    const std::size_t length = any_length(random_, rules.k);
    const PairLibrary library = any_library(random_, length);
    MateReads mates;
    while (mates[0].size() < queries_) {
      const std::array reads = paired ? maker_.pair(rules, library, length)
                                      : std::array{maker_.read(rules, length), std::string()};
      for (const int mate : {0, 1}) mates[mate].push_back(reads[mate]);
    }
    return paired ? AlignCheck(directory_, rules, library, mates)
                  : AlignCheck(directory_, rules, mates[0]);
  }

  void align() {
    const HitRules rules = any_hit_rules(random_);
    size_batch(rules.k, rules.indels);
    const bool paired = one_in(random_, 3);
    const AlignCheck check = any_check(rules, paired);
    for (std::size_t run = 0; run < kRuns && !testing::Test::HasFailure(); ++run) {
      ReportMode mode = any_mode(random_);
      if (check.choices() > kMostChoices && mode.max_hits == kUnlimited && mode.report != "best")
        mode.max_hits = between(random_, 2, 40);
      const RunSetup setup{fmt::format("{}.idx", run % kIndexes), any_search_setup(random_),
                           one_in(random_, 10) ? between(random_, 2, 3) : 1, one_in(random_, 10)};
      check.run(mode, setup);
      count(paired ? "pairs" : "single reads", rules.indels);
      if (!testing::Test::HasFailure()) add_statistics();
    }
  }

  void add_statistics() {
    const auto stats = nlohmann::json::parse(read_file(path() / "1.json"));
    for (const char* key : {"dropped", "tied", "with_adapter", "gapped", "clipped", "proper_pairs"})
      tally_[fmt::format("statistics: {}", key)] += stats.value(key, 0);
    for (const auto& served : stats.at("structures").items())
      tally_["served by " + served.key()] += served.value().get<std::size_t>();
  }

  Query any_query(const SearchOracle& oracle, const SearchRules& rules, std::size_t length) {
    const std::size_t errors = between(random_, 0, rules.k + one_in(random_, 3));
    const std::size_t edits = rules.indels > 0 ? between(random_, 0, errors) : 0;
    std::string piece =
        with_edits(random_, maker_.piece(between(random_, length, length + 9)), edits);
    std::ranges::replace(piece, '-', 'L');
    const int wildcards = one_in(random_, 2) ? 0 : random_() % (piece.size() / 4);
    return oracle.query_of(random_, piece, errors - edits, wildcards);
  }

  std::string searched(const std::string& arguments) const {
    const Outcome outcome = directory_.shell("timeout 300 kerrata search " + arguments);
    EXPECT_TRUE(succeeded(outcome)) << "kerrata search " << arguments;
    return outcome.out;
  }

  void search() {
    const SearchOracle oracle(dna_ ? Alphabet::kDna : Alphabet::kProtein, directory_.contigs());
    const SearchRules rules = any_search_rules(random_, dna_);
    size_batch(rules.k, rules.indels > 0);
    const std::size_t length = any_length(random_, rules.k);
    std::map<std::string, Query> patterns;
    while (patterns.size() < queries_) {
      const Query query = any_query(oracle, rules, length);
      patterns.emplace(query.typed, query);
    }
    std::string fasta;
    for (const auto& [typed, query] : patterns) fasta += fmt::format(">{0}\n{0}\n", typed);
    write_file(path() / "patterns.fa", fasta);

    const std::string arguments = " -f patterns.fa" + rules.arguments();
    const std::string bed = searched("ref.idx -t1" + arguments);
    const std::string counts = judge(oracle, rules, patterns, bed, "ref.idx" + arguments);
    for (std::size_t run = 0; run < kRuns && !testing::Test::HasFailure(); ++run) {
      const bool counted = one_in(random_, 4);
      const std::string words = fmt::format("{}.idx{}{}{}", run % kIndexes, arguments,
                                            any_search_setup(random_), counted ? " --count" : "");
      EXPECT_TRUE(searched(words) == (counted ? counts : bed))
          << "kerrata search " << words << "\ndiffers from kerrata search ref.idx" << arguments;
      count("patterns", rules.indels > 0);
    }
  }

  // Returns what --count must print.
  static std::string judge(const SearchOracle& oracle, const SearchRules& rules,
                           const std::map<std::string, Query>& patterns, std::string_view bed,
                           const std::string& arguments) {
    std::string counts;
    for (const auto& [typed, query] : patterns) {
      if (testing::Test::HasFailure()) return "";
      SCOPED_TRACE(fmt::format("kerrata search {}\npattern {}", arguments, typed));
      const std::string lines = take_lines(bed, typed);
      if (rules.indels > 0) {
        oracle.expect_sites(query, rules, lines);
      } else {
        EXPECT_EQ(lines, oracle.scan(query, rules));
      }
      counts += fmt::format("{}\t{}\n", typed, std::ranges::count(lines, '\n'));
    }
    EXPECT_EQ(bed, "");
    return counts;
  }

  // Removes the first lines, as far as they have that name in their fourth column.
  static std::string take_lines(std::string_view& bed, const std::string& name) {
    std::string lines;
    while (!bed.empty()) {
      const std::string_view line = bed.substr(0, bed.find('\n') + 1);
      std::size_t at = 0;
      for (int column = 0; column < 3; ++column) at = line.find('\t', at) + 1;
      if (line.substr(at, line.find('\t', at) - at) != name) break;
      lines += line;
      bed.remove_prefix(line.size());
    }
    return lines;
  }

  // Fewer where each costs more.
  void size_batch(int k, bool gaps) {
    queries_ = kQueries / (length_ > 10'000 ? 4 : 1) / (k <= 4 ? 1 : gaps ? k * k / 8 : k / 3) + 1;
  }

  void count(const std::string& kind, bool gaps) {
    tally_["cases"] += queries_;
    tally_["cases: " + kind + (gaps ? " with gaps" : "")] += queries_;
  }

  Random random_;
  Tally& tally_;
  const bool dna_;
  const std::size_t length_;
  const AlignDirectory directory_;
  ReadMaker maker_;
  std::size_t queries_ = 0;  // in this batch
};

std::uint64_t setting(const char* name, std::uint64_t otherwise) {
  const char* const value = std::getenv(name);
  return value == nullptr ? otherwise : std::stoull(value);
}

TEST(Differential, EveryCommandLineAgreesWithTheOracles) {
  setenv("OMP_WAIT_POLICY", "passive", 0);
  Tally tally;
  std::uint64_t seed = setting("KERRATA_SEED", 1);
  for (; tally["cases"] < setting("KERRATA_CASES", 20'000); ++seed) {
    Trial trial(seed, tally);
    EXPECT_NO_THROW(trial.run());
    if (!HasFailure()) continue;
    const auto kept = std::filesystem::temp_directory_path() / fmt::format("kerrata-seed-{}", seed);
    remove_all(kept);
    std::filesystem::rename(trial.path(), kept);
    FAIL() << "KERRATA_SEED=" << seed << " fails. Its commands are above, and its files in "
           << kept;
  }
  for (const auto& [name, count] : tally) fmt::print("{:>9} {}\n", count, name);
  fmt::print("The next seed is {}.\n", seed);
}

}  // namespace
}  // namespace kerrata::test

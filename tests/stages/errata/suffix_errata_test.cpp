#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "stages/errata/suffix_errata.hpp"
#include "stages/suffix_array/suffix_array.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/searches.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

struct Form {
  unsigned levels;
  unsigned leaf_size;
  bool compact;
};

// One contig, searched on its forward strand with the tree forced.
class TreeIndex : public TestIndex {
 public:
  TreeIndex(const std::string& text, Alphabet alphabet, Form form,
            std::uint64_t memory = kLeastStageMemory)
      : TestIndex({text}, alphabet), text_(text), alphabet_(alphabet) {
    build(kSuffixArrayStage, {{"suffix_array.directory_letters", 1}});
    build(kSuffixErrataStage,
          {{"suffix_errata.levels", form.levels},
           {"suffix_errata.leaf_size", form.leaf_size},
           {"suffix_errata.compact", form.compact}},
          memory);
    searcher_.emplace(stages(), Switches{.structure = Structure::kSuffixErrata});
  }

  // Returns the entries examined.
  double expect_full_scan_hits(const std::string& letters, int k) {
    const Task task = pattern_task(alphabet_, pattern_of(alphabet_, letters), k, Strands::kForward);
    EXPECT_EQ(sorted(chosen_for(*searcher_, task)), forward_scan(text_, letters, k))
        << letters << " k=" << k;
    const SearchCounts& counts = searcher_->counts();
    EXPECT_EQ(counts.served_by(Structure::kSuffixErrata), counts.patterns());
    return counts.mean_examined();
  }

  LevelFacts levels() const { return stages()["suffix_errata"].facts<LevelFacts>(); }
  std::uint64_t checksum() const { return stages()["suffix_errata"].record().files.at(0).checksum; }

 private:
  std::string text_;
  Alphabet alphabet_;
  std::optional<Searcher> searcher_;
};

std::string english(Random& random, std::size_t length) {
  const char* words[] = {"the", "then", "there", "these", "a",     "an",      "and",
                         "any", "read", "reads", "ready", "match", "matches", "catch",
                         "of",  "off",  "in",    "index", "is",    "it."};
  std::string text;
  while (text.size() < length) text += std::string(words[random() % std::size(words)]) + ' ';
  return text;
}

std::string every_byte() {
  std::string letters(256, 0);
  std::iota(letters.begin(), letters.end(), 0);
  return letters;
}

void check_patterns(Random& random, TreeIndex& index, const std::string& text,
                    const std::string& letters) {
  for (int k = 0; k <= 4; ++k) {
    for (int wildcards = 0; wildcards <= 4; ++wildcards) {
      for (const std::size_t longest : {8, 12, 50}) {
        const std::size_t length = between(random, k + 1, longest);
        std::string pattern = text.substr(between(random, 0, text.size() - length), length);
        pattern = with_changes(random, pattern, between(random, 0, k), letters);
        for (int i = 0; i < wildcards; ++i)
          pattern[random() % std::min<std::size_t>(length, 10)] = kWildcard;
        index.expect_full_scan_hits(pattern, k);
      }
    }
  }
}

TEST(SuffixErrata, FindsFullScanHitsWithWildcardsInEveryAlphabetAndForm) {
  const std::string amino = "ACDEFGHIKLMNPQRSTVWY";
  int seed = 0;
  for (const Form form : {Form{1, 1, true},
                          {2, 1, true},
                          {3, 1, true},
                          {4, 4, true},
                          {1, 32, true},
                          {2, 32, true},
                          {1, 1, false},
                          {3, 2, false},
                          {2, 32, false}}) {
    SCOPED_TRACE("seed " + std::to_string(++seed));
    Random random(seed);
    const std::size_t length = form.leaf_size == 32 ? 4000 : 500;
    const struct {
      Alphabet alphabet;
      std::string text;
      std::string letters;
    } texts[] = {{Alphabet::kDna, repetitive_text(random, length), "ACGT"},
                 {Alphabet::kDna, fibonacci_word(length), "ACGT"},
                 {Alphabet::kProtein,
                  with_changes(random, tandem_repeat(random_text(random, 90, amino), length),
                               length / 5, amino),
                  amino},
                 {Alphabet::kBytes, english(random, length), "aehtx "},
                 {Alphabet::kBytes, random_text(random, length, every_byte()) + std::string(40, 0),
                  every_byte()}};
    for (const auto& sample : texts) {
      TreeIndex index(sample.text, sample.alphabet, form);
      check_patterns(random, index, sample.text, sample.letters);
    }
  }
}

TEST(SuffixErrata, HoldsEverySuffixFromTheLeastToTheGreatest) {
  Random random(3);
  const std::string text = "aaaaazzzzz" + random_text(random, 200, "bcde");
  TreeIndex index(text, Alphabet::kBytes, {2, 4, true});
  for (std::size_t at = 0; at + 4 <= text.size(); ++at) {
    for (const int k : {0, 2}) index.expect_full_scan_hits(text.substr(at, 4), k);
  }
}

// Inputs on which Section 5 and Theorem 1.1, taken literally, miss, move or repeat a hit. Patterns
// of k letters or fewer are not searched, so each case has a common tail.
TEST(SuffixErrata, AnswersThePapersFaultyCases) {
  const struct {
    std::string text;
    std::string pattern;
    int k;
  } cases[] = {{"aab", "a", 1}, {"da", "a", 1}, {"abc", "c", 1}, {"ab", "dd", 2}};
  for (const auto& faulty : cases) {
    for (const bool compact : {false, true}) {
      TreeIndex index(faulty.text + "z", Alphabet::kBytes,
                      {static_cast<unsigned>(faulty.k), 1, compact});
      index.expect_full_scan_hits(faulty.pattern + kWildcard, faulty.k);
      index.expect_full_scan_hits(faulty.pattern + "z", faulty.k);
    }
  }
}

TEST(SuffixErrata, HasTheSameBytesInAnyMemoryAndACompactLevelAQuarterTheSize) {
  Random random(1);
  const std::string text = random_text(random, 3000);
  const TreeIndex full(text, Alphabet::kDna, {1, 32, false});
  const TreeIndex compact(text, Alphabet::kDna, {1, 32, true});
  EXPECT_EQ(compact.levels().entries[1].value(), full.levels().entries[1].value());
  EXPECT_LT(4 * compact.levels().bytes[1].value(), full.levels().bytes[1].value());
  EXPECT_EQ(TreeIndex(text, Alphabet::kDna, {1, 32, false}, 1).checksum(), full.checksum());
  EXPECT_EQ(TreeIndex(text, Alphabet::kDna, {1, 32, true}, 1).checksum(), compact.checksum());
}

// Without node lists, a wildcard at the root would try 256 children. The lists here span blocks.
TEST(SuffixErrata, DoesNotBranchByLetterWithinItsLevels) {
  Random random(2);
  const std::string text = random_text(random, 150'000, every_byte());
  for (const bool compact : {false, true}) {
    TreeIndex index(text, Alphabet::kBytes, {1, 32, compact});
    double examined = 0;
    for (int i = 0; i < 40; ++i) {
      std::string pattern = text.substr(random() % 140'000, 5);
      std::replace(pattern.begin(), pattern.end(), kWildcard, 'x');
      pattern[0] = i % 2 == 0 ? kWildcard : 'x';
      examined = index.expect_full_scan_hits(pattern, i % 2);
    }
    EXPECT_LT(examined, 80);
  }
}

}  // namespace
}  // namespace kerrata::test

// Indexes of each format, as its first release wrote them, must go on opening and answering.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "pipeline/index.hpp"
#include "stages/lce/lce.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/program.hpp"
#include "tests/support/searches.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

using Names = std::vector<std::string>;

std::filesystem::path stored(const std::string& name, int format = 1) {
  return std::filesystem::path(KERRATA_SOURCE_DIR) / "tests/pipeline" /
         ("format_" + std::to_string(format)) / name;
}

struct StoredIndex {
  StoredIndex(const std::string& name, int format, std::vector<std::string> texts)
      : index(open_index(stored(name, format))),
        alphabet(TextView(index.stages["text"]).alphabet()),
        contigs(std::move(texts)),
        letters(std::accumulate(contigs.begin(), contigs.end(), std::string())) {
    index.stages.verify();
    EXPECT_EQ(index.manifest.version, format);
    // As the index stores a gap.
    if (alphabet == Alphabet::kDna) std::replace(letters.begin(), letters.end(), 'N', 'A');
  }

  // Searches for a changed window from each position, and expects the hits of a full scan.
  SearchCounts search(Structure forced, std::size_t length, Switches switches = {}) const {
    switches.structure = forced;
    Searcher searcher(index.stages, switches);
    const bool dna = alphabet == Alphabet::kDna;
    Random random(length);
    for (std::size_t at = 0; at + length <= letters.size(); ++at) {
      const int k = at % 3;
      std::string pattern = with_changes(random, letters.substr(at, length), random() % (k + 1));
      if (dna && at % 2 == 1) pattern = reverse_complement_of(pattern);
      if (!dna && at % 4 == 0) pattern[random() % length] = kWildcard;
      const std::vector<Hit> hits = sorted(chosen_for(
          searcher, pattern_task(alphabet, pattern_of(alphabet, pattern), k, Strands::kBoth)));
      EXPECT_EQ(hits, dna ? full_scan(contigs, pattern, k) : forward_scan(letters, pattern, k))
          << pattern << " k=" << k;
    }
    return searcher.counts();
  }

  void expect_all_served(Structure forced, const Switches& switches = {}) const {
    for (const std::size_t length : {5, 12, 40}) {
      EXPECT_EQ(search(forced, length, switches).served_by(forced), letters.size() - length + 1)
          << kStructureNames[static_cast<std::size_t>(forced)] << ", length " << length;
    }
  }

  void expect_common_extensions() const {
    const LceView lce(index.stages);
    std::size_t beyond_comparison = 0;
    for (std::size_t b = 0; b < letters.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        const std::uint32_t limit = letters.size() - b;
        std::uint32_t shared = 0;
        while (shared < limit && letters[a + shared] == letters[b + shared]) ++shared;
        ASSERT_EQ(lce.extension(a, b, limit), shared) << a << " and " << b;
        beyond_comparison += shared > lce.reach();
      }
    }
    EXPECT_GT(beyond_comparison, 0U);
  }

  void expect_answers_of_any_alphabet() const {
    EXPECT_GT(index.stages["suffix_errata"].facts<LevelFacts>().entries[2].value(), 0U);
    EXPECT_EQ(index.stages["suffix_errata"].facts<TreeForm>().compact, true);
    EXPECT_EQ(SuffixArrayView(index.stages).sampling(), index.manifest.version == 1 ? 1 : 3);
    expect_all_served(Structure::kSuffixArray, {.scan = Use::kNever});
    expect_all_served(Structure::kSuffixErrata);
    expect_common_extensions();
  }

  Index index;
  Alphabet alphabet;
  std::vector<std::string> contigs;
  std::string letters;
};

Names stages_of(const Index& index) {
  Names names;
  for (const StageRecord& stage : index.manifest.stages) names.push_back(stage.name);
  return names;
}

class Format : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Stored, Format, testing::Values(1, 2), testing::PrintToStringParamName());

TEST_P(Format, DnaAnswersThroughEveryStructure) {
  const StoredIndex dna("dna.idx", GetParam(), contigs_in(stored("dna.fa")));
  EXPECT_EQ(stages_of(dna.index),
            (Names{"text", "runs", "sync", "suffix_array", "context", "lce", "anchors", "periodic",
                   "short", "errata", "grid", "suffix_errata"}));
  EXPECT_EQ(dna.index.stages["anchors"].facts<AnchorFacts>().wide_bytes > 0, GetParam() == 2);
  dna.expect_answers_of_any_alphabet();
  dna.expect_all_served(Structure::kShort, {.short_allowance = kNoLimit});

  EXPECT_GT(dna.index.stages["errata"].facts<LevelFacts>().entries[2].value(), 0U);
  EXPECT_EQ(dna.index.stages["errata"].facts<TreeForm>().compact, true);
  const auto served = [&](Structure structure, const Switches& switches) {
    return dna.search(Structure::kAnchors, 40, switches).served_by(structure);
  };
  EXPECT_GT(served(Structure::kAnchors, {.errata = false}), 0U);
  EXPECT_GT(served(Structure::kErrata, {.grid = false}), 0U);
  EXPECT_GT(served(Structure::kGrid, {}), 0U);
  EXPECT_GT(served(Structure::kPeriodic, {}), 0U);
}

TEST_P(Format, ProteinAndBytesAnswerThroughEveryStructure) {
  for (const StoredIndex& other :
       {StoredIndex("protein.idx", GetParam(), contigs_in(stored("protein.fa"))),
        StoredIndex("bytes.idx", GetParam(), {read_file(stored("bytes.txt"))})}) {
    SCOPED_TRACE(other.index.directory);
    EXPECT_EQ(stages_of(other.index), (Names{"text", "suffix_array", "lce", "suffix_errata"}));
    other.expect_answers_of_any_alphabet();
  }
}

TEST(Format2, EachShardAnswersForItsStretch) {
  const StoredIndex whole("shards.idx", 2, contigs_in(stored("dna.fa")));
  const std::string letters = whole.contigs[0] + whole.contigs[1];
  ASSERT_EQ(whole.index.stages.shards().size(), 2);
  for (const Shard& shard : whole.index.stages.shards()) {
    const std::string own =
        letters.substr(shard.begin, shard.end - shard.begin + whole.index.stages.shard_overlap());
    Searcher searcher(shard.stages, {.scan = Use::kNever});
    for (std::size_t at = 0; at + 20 <= own.size(); at += 7) {
      const std::string read = own.substr(at, 20);
      EXPECT_EQ(sorted(chosen_for(searcher, read_task(read, {.most = 1}))),
                full_scan({own}, read, 1));
    }
  }
}

TEST(Format2, ShardsOfNoLengthAreRefusedThoughTheChecksumIsRight) {
  const TempDirectory directory;
  std::filesystem::copy(stored("shards.idx", 2), directory.path());
  Manifest manifest = read_manifest(directory / "manifest.json");
  write_file(directory / "manifest.json", format_manifest(manifest));
  EXPECT_NO_THROW(open_index(directory.path()));
  manifest.plan.erase("shards.letters");
  write_file(directory / "manifest.json", format_manifest(manifest));
  EXPECT_THROW(open_index(directory.path()), Error);
}

}  // namespace
}  // namespace kerrata::test

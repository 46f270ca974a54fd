// Seeds and penalties, for reads and pairs, against a scan that weighs a letter at a time.
#include <set>

#include "stages/query/pairs/pair_searcher.hpp"
#include "tests/stages/query/every_structure.hpp"

namespace kerrata::test {
namespace {

class WeighedReads : public testing::TestWithParam<Way> {};
INSTANTIATE_TEST_SUITE_P(, WeighedReads, testing::ValuesIn(kWays), name_of_way);

// A hit, or a pair, as the oracle has it.
struct Found {
  int stratum;
  std::uint32_t penalty;
  std::vector<std::pair<std::int64_t, bool>> places;  // position and strand, by mate
};

std::uint32_t plain_weight(const QualityRule& rule, int phred) {
  if (!rule.rounds) return phred;
  return phred < 5 ? 0 : phred < 15 ? 10 : phred < 25 ? 20 : 30;
}

// A read with its task, whose pattern is the seed.
struct Sample {
  Sample(Random& random, const QualityRule& rule, const std::string& source)
      : bases(with_changes(random, source, random() % 4, random() % 8 == 0 ? "ACGTN" : "ACGT")),
        qualities(random_text(random, bases.size(), random() % 4 == 0 ? "!%&I" : "&/09:IIII")) {
    read.assign(rule, bases, qualities);
    task.assign_read(std::string_view(bases).substr(0, read.seed_size()));
    task.read = &read;
    task.k = rule.seed_mismatches;
  }

  std::string bases;
  std::string qualities;
  WeighedRead read;
  Task task;
};

std::vector<Found> plain_scan(const std::vector<std::string>& contigs, const QualityRule& rule,
                              const Sample& sample) {
  const std::size_t size = sample.bases.size();
  std::vector<Found> all;
  for (const bool reverse : {false, true}) {
    const std::string bases = reverse ? reverse_complement_of(sample.bases) : sample.bases;
    std::size_t before = 0;
    for (const std::string& contig : contigs) {
      for (std::size_t at = 0; at + size <= contig.size(); ++at) {
        int stratum = 0;
        std::uint32_t penalty = 0;
        for (std::size_t i = 0; i < size && stratum <= rule.seed_mismatches; ++i) {
          if (contig[at + i] == 'N') stratum = kMaxMismatches;
          if (contig[at + i] == bases[i]) continue;
          const std::size_t in_read = reverse ? size - 1 - i : i;
          stratum += in_read < rule.seed_length;
          penalty += plain_weight(rule, sample.qualities[in_read] - '!');
        }
        if (stratum > rule.seed_mismatches || penalty > rule.most_penalty) continue;
        all.push_back({stratum, penalty, {{before + at, reverse}}});
      }
      before += contig.size();
    }
  }
  return all;
}

QualityRule random_rule(Random& random) {
  return {static_cast<std::uint32_t>(between(random, 20, 64)), static_cast<int>(random() % 3),
          random() % 4 == 0 ? 9999U : static_cast<std::uint32_t>(between(random, 1, 120)),
          random() % 2 == 0};
}

Goal random_goal(Random& random, int most) {
  return {.most = most,
          .best_only = random() % 2 == 0,
          .max_hits = random() % 3 == 0 ? kNoLimit : between(random, 1, 5),
          .drop_above = random() % 4 != 0 ? kNoLimit : between(random, 1, 100),
          .by_penalty = true};
}

// The chosen are the first of `all` by stratum and penalty, in that order.
void expect_ranked(const Goal& goal, std::vector<Found> all, const std::vector<Found>& chosen) {
  const auto rank = [](const Found& one) { return std::pair(one.stratum, one.penalty); };
  std::ranges::sort(all, {}, rank);
  while (goal.best_only && !all.empty() && all.back().stratum > all[0].stratum) all.pop_back();
  ASSERT_EQ(chosen.size(), all.size() > goal.drop_above ? 0 : std::min(all.size(), goal.max_hits));
  std::set<std::size_t> seen;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    const auto same = std::ranges::find(all, chosen[i].places, &Found::places);
    ASSERT_TRUE(same != all.end() && seen.insert(same - all.begin()).second);
    ASSERT_EQ(rank(*same), rank(all[i]));
    ASSERT_EQ(chosen[i].stratum, all[i].stratum);
  }
}

TEST_P(WeighedReads, AreRankedByStratumAndPenalty) {
  Random random(31);
  const std::vector<std::string> contigs = crowded_contigs(random);
  const std::string text = contigs[0] + contigs[1];
  const FullIndex index(contigs);
  Searcher searcher(index.stages(), GetParam().switches);
  std::size_t hits = 0;
  for (int i = 0; i < 60 && !HasFailure(); ++i) {
    SCOPED_TRACE("read " + std::to_string(i));
    const QualityRule rule = random_rule(random);
    // Every tenth has its seed in one contig and its tail in the next.
    const std::size_t at = i % 10 == 0 ? contigs[0].size() - 65 : random() % (text.size() - 70);
    Sample sample(random, rule, text.substr(at, 70));
    const Goal goal = random_goal(random, rule.seed_mismatches);
    sample.task.selector.hold(i % 2 == 0 ? 1 : 1 << 10);
    sample.task.selector.reset(goal, random());
    searcher.search(sample.task);
    std::vector<Found> chosen;
    for (const Alignment& one : alignments_for(searcher, sample.task)) {
      EXPECT_EQ(one.end - one.begin, sample.bases.size());
      chosen.push_back({one.differences, 0, {{one.begin, one.reverse}}});
    }
    expect_ranked(goal, plain_scan(contigs, rule, sample), chosen);
    hits += chosen.size();
  }
  EXPECT_GT(hits, 50U);
}

// Inward pairs of mates of 60 and 42 bases.
std::vector<Found> plain_join(const std::vector<Found>& firsts, const std::vector<Found>& seconds,
                              const PairRule& rule, std::int64_t contig_end) {
  std::vector<Found> pairs;
  for (const Found& first : firsts) {
    for (const Found& second : seconds) {
      const auto [one, flipped] = first.places[0];
      const auto [two, reverse] = second.places[0];
      const bool staggered =
          flipped ? two < one && two + 42 < one + 60 : one < two && one + 60 < two + 42;
      const bool nested = one <= two && two + 42 <= one + 60 && rule.overlap == Overlap::kNested;
      const std::int64_t outer = std::max(one + 60, two + 42) - std::min(one, two);
      if (flipped == reverse || !(staggered || nested) || outer > rule.max_insert ||
          outer < rule.min_insert || (one < contig_end) != (two < contig_end)) {
        continue;
      }
      pairs.push_back({std::min(first.stratum, second.stratum),
                       first.penalty + second.penalty,
                       {first.places[0], second.places[0]}});
    }
  }
  return pairs;
}

TEST_P(WeighedReads, ArePairedByTheLowerStratum) {
  Random random(32);
  const std::vector<std::string> contigs = crowded_contigs(random);
  const std::string text = contigs[0] + contigs[1];
  const FullIndex index(contigs);
  Searcher searcher(index.stages(), GetParam().switches);
  std::size_t hits = 0;
  for (int i = 0; i < 60 && !HasFailure(); ++i) {
    SCOPED_TRACE("pair " + std::to_string(i));
    const QualityRule rule = random_rule(random);
    const PairRule pairing{.min_insert = i % 5 == 0 ? 61 : 0,
                           .max_insert = i % 3 == 0 ? 700 : 110,
                           .overlap = i % 2 == 0 ? Overlap::kNested : Overlap::kStaggered};
    const std::size_t at = random() % (text.size() - 120);
    Sample first(random, rule, text.substr(at, 60));
    Sample second(random, rule, reverse_complement_of(text.substr(at + random() % 70, 42)));
    PairTask pair;
    pair.by_lower_mate = true;
    pair.mates[0].task = &first.task;
    pair.mates[1].task = &second.task;
    const Goal goal = random_goal(random, pair.most());
    pair.selector.reset(goal, random());
    PairSearcher pairs(searcher, index.stages(), GetParam().switches, pairing);
    pairs.search(std::array{&pair});
    std::vector<Found> chosen;
    pairs.deliver(pair, [&](const Verdict&, std::span<const AlignmentPair> some) {
      for (const auto& [one, two] : some) {
        chosen.push_back({std::min(one.differences, two.differences),
                          0,
                          {{one.begin, one.reverse}, {two.begin, two.reverse}}});
      }
    });
    expect_ranked(goal,
                  plain_join(plain_scan(contigs, rule, first), plain_scan(contigs, rule, second),
                             pairing, std::ssize(contigs[0])),
                  chosen);
    hits += chosen.size();
  }
  EXPECT_GT(hits, 50U);
}

TEST(WeighedRead, BoundsItsMismatchesByTheLightest) {
  const auto most = [](QualityRule rule, const std::string& qualities) {
    WeighedRead read;
    read.assign(rule, std::string(qualities.size(), 'A'), qualities);
    return read.most_mismatches();
  };
  EXPECT_EQ(most({5, 2, 70}, "IIIIIIIIII"), 2);
  EXPECT_EQ(most({5, 2, 70}, "IIIIIIII+I"), 3);
  EXPECT_EQ(most({5, 1, 70}, "!!!!!IIIII"), 3);
  EXPECT_EQ(most({5, 2, 70, false}, "IIIIIIIIII"), 1);
  EXPECT_EQ(most({28, 2, 70}, "!!!!!!!!!!"), 2);
  EXPECT_EQ(most({5, 2, 60}, "IIIII%&/09:"), 5);  // weights of 0, 10, 10, 20, 20 and 30
  EXPECT_EQ(most({5, 2, 59}, "IIIII%&/09:"), 4);
  EXPECT_EQ(most({5, 2, 38, false}, "IIIII%&/09:"), 4);
  EXPECT_EQ(most({5, 2, 37, false}, "IIIII%&/09:"), 3);
  EXPECT_GT(most({5, 0, 1}, std::string(100, '#')), kMaxMismatches);
}

}  // namespace
}  // namespace kerrata::test

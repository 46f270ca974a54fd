// Pairs, against a join of the hits of a full scan.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "io/alignments/alignment_record.hpp"
#include "tests/support/alignments.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

constexpr std::uint64_t kSeed = 21;
constexpr int kMismatches = 2;
constexpr std::size_t kAny = 1'000'000'000;

struct Library {
  std::string orientation;
  std::uint64_t min_insert;
  std::uint64_t max_insert;
  bool forward_only = false;
  bool dovetail = false;
};

struct Mode {
  std::string report;
  std::size_t max_hits = kAny;
  std::size_t drop_above = kAny;
};

struct Fragment {
  std::array<std::string, 2> reads;
  std::array<std::vector<Hit>, 2> hits;
};

using Pair = std::tuple<int, Hit, Hit>;  // the total of mismatches first

class PairCheck {
 public:
  PairCheck(const AlignDirectory& directory, Library library)
      : directory_(directory), library_(std::move(library)) {}

  void run(const std::vector<std::array<std::string, 2>>& pairs,
           const std::vector<Mode>& modes) const {
    std::vector<Fragment> fragments;
    std::vector<std::vector<Pair>> proper;
    std::array<std::vector<std::string>, 2> files;
    for (const auto& reads : pairs) {
      fragments.push_back({reads, {hits_of(reads[0], 0), hits_of(reads[1], 1)}});
      proper.push_back(join(fragments.back()));
      for (const int mate : {0, 1}) files[mate].push_back(reads[mate]);
    }
    write_file(directory_ / "1.fq", fastq_of(files[0]));
    write_file(directory_ / "2.fq", fastq_of(files[1]));
    for (const Mode& mode : modes) {
      const auto records = records_by_read(directory_.align(arguments(mode)));
      ASSERT_EQ(records.size(), pairs.size());
      for (std::size_t i = 0; i < pairs.size() && !testing::Test::HasFailure(); ++i) {
        SCOPED_TRACE(fmt::format("seed {}, {}, pair {}", kSeed, arguments(mode), i));
        expect_records(records[i], fragments[i], proper[i], mode);
      }
    }
  }

 private:
  std::string arguments(const Mode& mode) const {
    return fmt::format(
               "1.fq 2.fq -k{} --orientation {} --min-insert {} --max-insert {} --report {}",
               kMismatches, library_.orientation, library_.min_insert, library_.max_insert,
               mode.report) +
           (library_.forward_only ? " --strand forward" : "") +
           (library_.dovetail ? " --dovetail" : "") +
           (mode.max_hits == kAny ? "" : fmt::format(" --max-hits {}", mode.max_hits)) +
           (mode.drop_above == kAny ? "" : fmt::format(" --drop-above {}", mode.drop_above));
  }

  std::vector<Hit> hits_of(const std::string& read, int mate) const {
    if (read.size() <= kMismatches) return {};
    std::vector<Hit> hits = full_scan(directory_.contigs(), read, kMismatches);
    const bool reverse = mate == 1 && library_.orientation != "ff";
    std::erase_if(hits, [&](Hit hit) { return library_.forward_only && hit.reverse() != reverse; });
    return hits;
  }

  std::size_t contig_of(std::uint64_t position) const {
    std::size_t contig = 0;
    while (position >= directory_.contigs()[contig].size())
      position -= directory_.contigs()[contig++].size();
    return contig;
  }

  bool is_proper(const Fragment& fragment, Hit first, Hit second) const {
    const std::uint64_t one = first.position();
    const std::uint64_t two = second.position();
    if ((first.reverse() == second.reverse()) != (library_.orientation == "ff")) return false;
    const bool first_leads = library_.orientation == "rf" ? first.reverse() : !first.reverse();
    const std::uint64_t outer =
        std::max(one + fragment.reads[0].size(), two + fragment.reads[1].size()) -
        std::min(one, two);
    const bool overlap = outer < fragment.reads[0].size() + fragment.reads[1].size();
    return ((first_leads ? one <= two : two <= one) || (library_.dovetail && overlap)) &&
           outer >= library_.min_insert && outer <= library_.max_insert &&
           contig_of(one) == contig_of(two);
  }

  std::vector<Pair> join(const Fragment& fragment) const {
    std::multimap<std::uint64_t, Hit> seconds;
    for (const Hit hit : fragment.hits[1]) seconds.emplace(hit.position(), hit);
    std::vector<Pair> pairs;
    for (const Hit first : fragment.hits[0]) {
      const auto end = seconds.upper_bound(first.position() + library_.max_insert);
      auto near =
          seconds.lower_bound(first.position() - std::min(first.position(), library_.max_insert));
      for (; near != end; ++near) {
        if (!is_proper(fragment, first, near->second)) continue;
        pairs.emplace_back(first.mismatches() + near->second.mismatches(), first, near->second);
      }
    }
    std::sort(pairs.begin(), pairs.end());
    return pairs;
  }

  static void expect_link(const SamRecord& record, const SamRecord& mate) {
    const auto five_prime = [](const SamRecord& one) {
      return one.position + (one.flags & kReverse ? std::stoi(one.cigar) : 0);
    };
    const bool mate_aligned = !(mate.flags & kUnaligned);
    const bool together =
        mate_aligned && !(record.flags & kUnaligned) && record.contig == mate.contig;
    EXPECT_EQ(record.mate_contig,
              record.contig == mate.contig && mate.contig != "*" ? "=" : mate.contig);
    EXPECT_EQ(record.mate_position, mate.position);
    EXPECT_EQ(record.template_length, together ? five_prime(mate) - five_prime(record) : 0);
    EXPECT_EQ(!(record.flags & kMateReverse), !(mate.flags & kReverse));
    EXPECT_EQ(!(record.flags & kMateUnaligned), mate_aligned);
    ASSERT_EQ(record.tags.contains("MC"), mate_aligned);
    if (!mate_aligned) return;
    EXPECT_EQ(record.tags.at("MC"), mate.cigar);
    EXPECT_EQ(record.tags.at("MQ"), std::to_string(mate.mapq));
  }

  void expect_best_alone(const SamRecord& record, const Fragment& fragment, int mate,
                         const Mode& mode) const {
    const std::vector<Hit>& hits = fragment.hits[mate];
    const auto behind_by = [&](int more) -> std::size_t {
      return std::ranges::count_if(
          hits, [&](Hit hit) { return hit.mismatches() == hits[0].mismatches() + more; });
    };
    const bool dropped = (mode.report == "all" ? hits.size() : behind_by(0)) > mode.drop_above;
    ASSERT_EQ(record.tags.contains("YF"), dropped);
    ASSERT_EQ(record.flags & (kUnaligned | kProperPair), hits.empty() || dropped ? kUnaligned : 0);
    if (hits.empty() || dropped) return;
    const Hit hit = directory_.checked_hit(record, fragment.reads[mate]);
    EXPECT_TRUE(std::binary_search(hits.begin(), hits.end(), hit));
    EXPECT_EQ(hit.mismatches(), hits[0].mismatches());
    EXPECT_EQ(record.mapq, expected_mapq(hit.mismatches(), behind_by(0), behind_by(1)));
  }

  void expect_records(const std::vector<SamRecord>& records, const Fragment& fragment,
                      std::vector<Pair> pairs, const Mode& mode) const {
    const auto behind_by = [&](int more) -> std::size_t {
      return std::ranges::count_if(pairs, [&](const Pair& pair) {
        return std::get<0>(pair) == std::get<0>(pairs[0]) + more;
      });
    };
    const std::size_t in_best = behind_by(0);
    const std::size_t runners_up = behind_by(1);
    if (mode.report != "all") pairs.resize(in_best);
    const bool dropped = pairs.size() > mode.drop_above;
    const bool one = pairs.empty() || dropped || mode.report == "best";
    ASSERT_EQ(records.size(), one ? 2 : 2 * std::min(pairs.size(), mode.max_hits));
    for (std::size_t i = 0; i < records.size(); ++i) {
      expect_link(records[i], records[i ^ 1]);
      ASSERT_EQ(records[i].flags & (kPaired | kFirstMate | kSecondMate | kSecondary),
                kPaired | (i % 2 == 0 ? kFirstMate : kSecondMate) | (i < 2 ? 0 : kSecondary));
      if (pairs.empty()) {
        expect_best_alone(records[i], fragment, i, mode);
      } else {
        ASSERT_EQ(records[i].tags.contains("YF"), dropped);
      }
    }
    if (pairs.empty() || dropped) return;
    EXPECT_EQ(records[0].mapq,
              expected_mapq(std::stoi(records[0].tags.at("NM")), in_best, runners_up));
    std::set<Pair> written;
    for (std::size_t i = 0; i < records.size(); i += 2) {
      const Hit first = directory_.checked_hit(records[i], fragment.reads[0]);
      const Hit second = directory_.checked_hit(records[i + 1], fragment.reads[1]);
      const Pair pair(std::get<0>(pairs[i / 2]), first, second);
      ASSERT_TRUE(std::binary_search(pairs.begin(), pairs.end(), pair) &&
                  written.insert(pair).second);
      ASSERT_TRUE(records[i].flags & records[i + 1].flags & kProperPair);
    }
  }

  const AlignDirectory& directory_;
  Library library_;
};

// Mates may overlap, cover the same bases, be too far apart, too short or too changed.
std::vector<std::array<std::string, 2>> sample_pairs(Random& random, const std::string& text,
                                                     const std::string& orientation) {
  std::vector<std::array<std::string, 2>> pairs = {{"", text.substr(0, 50)},
                                                   {text.substr(0, 50), "AC"}};
  while (pairs.size() < 90) {
    const std::size_t start = between(random, 100, text.size() - 600);
    const std::size_t second =
        random() % 4 == 0 ? start + random() % 3 - 1 : between(random, start - 100, start + 400);
    std::array<std::string, 2> reads = {text.substr(start, between(random, 16, 90)),
                                        text.substr(second, between(random, 16, 90))};
    for (std::string& read : reads) read = with_changes(random, read, random() % 7 / 2, "ACGTN");
    if (orientation != "ff") {
      std::string& reversed = reads[orientation == "fr" ? 1 : 0];
      reversed = reverse_complement_of(reversed);
    }
    if (random() % 2 == 0) {
      std::swap(reads[0], reads[1]);
      for (std::string& read : reads)
        read = orientation == "ff" ? reverse_complement_of(read) : read;
    }
    pairs.push_back(reads);
  }
  return pairs;
}

TEST(AlignPairs, EqualAJoinOfFullScansInEachOrientation) {
  Random random(kSeed);
  std::string text = repetitive_text(random, 8000);
  const std::string family = random_text(random, 70);
  for (int copy = 0; copy < 330; ++copy) {
    text +=
        with_changes(random, family, random() % 3) + random_text(random, between(random, 1, 25));
  }
  const AlignDirectory directory({text.substr(0, 3000), text.substr(3000, 300), text.substr(3300)},
                                 "-k2 --read-length 40");
  for (const Library& library :
       {Library{"fr", 0, 300}, Library{"rf", 100, 250}, Library{"ff", 60, 200},
        Library{"fr", 0, 60, true}, Library{"fr", 70, 200, false, true}}) {
    PairCheck(directory, library)
        .run(sample_pairs(random, text, library.orientation),
             {{"all"}, {"best"}, {"strata"}, {"all", 3}, {"best", kAny, 1}, {"all", 2, 40}});
  }
  PairCheck(directory, {"fr", 0, 20000})
      .run(sample_pairs(random, text, "fr"), {{"best"}, {"all", 30}});
}

TEST(AlignPairs, KeepADroppedMateOutOfTheUnalignedReads) {
  Random random(kSeed);
  const std::string twice = random_text(random, 60);
  const AlignDirectory directory({twice, twice});
  write_file(directory / "pair.fq", "@p\n" + twice + "\n+\n" + std::string(60, 'I') + "\n@p\n" +
                                        random_text(random, 60) + "\n+\n" + std::string(60, 'I'));
  const std::string options = "pair.fq --interleaved --drop-above 1 --unaligned left.fq";
  const auto records = records_by_read(directory.align(options)).at(0);
  EXPECT_EQ(std::pair(records.at(0).flags, records.at(1).flags), std::pair(77U, 141U));
  EXPECT_TRUE(records[0].tags.contains("YF") && !records[1].tags.contains("YF"));
  EXPECT_EQ(read_file(directory / "left.fq"), "");
  EXPECT_EQ(without_header(directory.align(options + " --no-unaligned")), "");
}

TEST(AlignPairs, JoinMatesWithMoreHitsThanASearchHolds) {
  Random random(kSeed);
  const std::string unique = random_text(random, 30);
  const std::string run = with_changes(random, std::string(70000, 'A'), 100);
  const AlignDirectory directory({unique + run, tandem_repeat("C", 70000)});
  const std::string a(20, 'A');
  const std::string t(20, 'T');
  const std::vector<std::array<std::string, 2>> pairs = {
      {a, t}, {unique, t}, {t, unique}, {a, std::string(20, 'G')}};
  PairCheck(directory, {"fr", 40, 41}).run(pairs, {{"all", 500}, {"best"}, {"strata", 9, 200000}});
}

}  // namespace
}  // namespace kerrata::test

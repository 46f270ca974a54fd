#include "tests/support/align_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "io/alignments/alignment_record.hpp"

namespace kerrata::test {
namespace {

std::string script_of(const std::string& arguments, const RunSetup& setup) {
  std::string script = "set -e";
  for (std::size_t part = 1; part <= setup.parts; ++part) {
    script += fmt::format("; timeout 300 kerrata align {} {}{}{} --stats {}.json -o {}.{}",
                          setup.index, arguments, setup.options,
                          setup.parts > 1 ? fmt::format(" --part {}/{}", part, setup.parts) : "",
                          part, part, setup.bam ? "bam" : "sam");
  }
  return script;
}

void expect_letters(const SamRecord& record, const std::string& read) {
  std::string bases = read;
  std::string qualities = qualities_of(read);
  if (record.flags & kReverse) {
    bases = reverse_complement_of(read);
    std::ranges::reverse(qualities);
  }
  const bool hidden = record.flags & kSecondary || read.empty();
  EXPECT_EQ(record.bases, hidden ? "*" : bases);
  EXPECT_EQ(record.qualities, hidden ? "*" : qualities);
}

void expect_link(const SamRecord& record, const SamRecord& mate) {
  const auto five_prime = [](const SamRecord& one) -> std::int64_t {
    return one.flags & kReverse ? alignment_of(one.position, true, 0, one.cigar).end : one.position;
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

}  // namespace

std::array<std::string, 2> as_sequenced(Random& random, const PairLibrary& library,
                                        std::array<std::string, 2> pieces) {
  if (random() % 2 == 0)
    pieces = {reverse_complement_of(pieces[1]), reverse_complement_of(pieces[0])};
  for (const int mate : {0, 1}) {
    if (library.orientation[mate] == 'r') pieces[mate] = reverse_complement_of(pieces[mate]);
  }
  return pieces;
}

int AlignCheck::Ranking::loss_of(const Entry& hit) const {
  return by_score ? -hit.alignment.score : hit.alignment.differences;
}

std::size_t AlignCheck::Ranking::best() const {
  return counts.empty() ? 0 : counts.begin()->second;
}

std::size_t AlignCheck::Ranking::runners_up() const {
  const int least = counts.begin()->first;
  std::size_t sum = 0;
  for (const auto& [loss, count] : counts) {
    if (loss > least && loss <= least + (by_score ? 5 : 1)) sum += count;
  }
  return sum;
}

std::size_t AlignCheck::Ranking::all() const {
  std::size_t sum = 0;
  for (const auto& [loss, count] : counts) sum += count;
  return sum;
}

std::size_t AlignCheck::Ranking::found(const ReportMode& mode) const {
  return mode.report == "all" ? all() : best();
}

std::vector<int> AlignCheck::Ranking::written(const ReportMode& mode) const {
  if (found(mode) > mode.drop_above) return {};
  const std::size_t most = std::min(found(mode), mode.report == "best" ? 1 : mode.max_hits);
  std::vector<int> losses;
  for (const auto& [loss, count] : counts)
    losses.resize(std::min(most, losses.size() + count), loss);
  return losses;
}

AlignCheck::AlignCheck(const AlignDirectory& directory, const HitRules& rules,
                       const std::vector<std::string>& reads)
    : directory_(directory), arguments_("1.fq" + rules.arguments()) {
  list_hits(0, rules, reads);
  for (const HitList& list : lists_[0]) rankings_.push_back(rank(list));
}

AlignCheck::AlignCheck(const AlignDirectory& directory, const HitRules& rules,
                       const PairLibrary& library, const MateReads& mates)
    : directory_(directory),
      library_(library),
      arguments_("1.fq 2.fq" + rules.arguments() + library.arguments()) {
  HitRules of_second = rules;
  if (rules.strands != Strands::kBoth && library.orientation != "ff")
    of_second.strands = wants(rules.strands, true) ? Strands::kForward : Strands::kReverse;
  list_hits(0, rules, mates[0]);
  list_hits(1, of_second, mates[1]);
  for (std::size_t i = 0; i < lists_[1].size(); ++i)
    rankings_.push_back(join(lists_[0][i], lists_[1][i]));
}

void AlignCheck::list_hits(int mate, const HitRules& rules, const std::vector<std::string>& reads) {
  if (testing::Test::HasFailure()) return;
  const std::string file = fmt::format("{}.fq", mate + 1);
  write_file(directory_ / file, fastq_of(reads));
  const std::string script = script_of(file + rules.arguments() + " --report all -t1", {});
  listed_by_ += "\nthe hits are listed by: " + script;
  SCOPED_TRACE(script);
  const std::vector<Records> records = records_of(script, {});
  ASSERT_EQ(records.size(), reads.size());
  const PlainReference reference(directory_.contigs());
  for (std::size_t i = 0; i < reads.size() && !testing::Test::HasFailure(); ++i) {
    SCOPED_TRACE(fmt::format("read r{}: {}", i, reads[i]));
    lists_[mate].emplace_back(reference, rules, reads[i], records[i]);
  }
}

// In the order of the input, which each part must keep.
std::vector<AlignCheck::Records> AlignCheck::records_of(const std::string& script,
                                                        const RunSetup& setup) const {
  const Outcome outcome = directory_.shell(script);
  EXPECT_TRUE(succeeded(outcome));
  const auto number_of = [](const Records& records) { return std::stoul(&records[0].name[1]); };
  std::vector<Records> all;
  for (std::size_t part = 1; part <= setup.parts && outcome.status == 0; ++part) {
    const auto file = directory_ / fmt::format("{}.{}", part, setup.bam ? "bam" : "sam");
    std::vector<Records> some = records_by_read(setup.bam ? decode(file) : read_file(file));
    EXPECT_TRUE(std::ranges::is_sorted(some, {}, number_of));
    std::ranges::move(some, std::back_inserter(all));
  }
  std::ranges::sort(all, {}, number_of);
  return all;
}

bool AlignCheck::is_proper(const Entry& first, const Entry& second) const {
  const Alignment& one = first.alignment;
  const Alignment& two = second.alignment;
  if ((one.reverse == two.reverse) != (library_->orientation == "ff")) return false;
  const bool first_leads = one.reverse == (library_->orientation == "rf");
  const bool in_order = first_leads ? one.begin <= two.begin : two.begin <= one.begin;
  const bool overlap = one.begin < two.end && two.begin < one.end;
  const std::uint64_t outer = std::max(one.end, two.end) - std::min(one.begin, two.begin);
  return first.contig == second.contig && (in_order || (library_->dovetail && overlap)) &&
         outer >= library_->min_insert && outer <= library_->max_insert;
}

AlignCheck::Ranking AlignCheck::join(const HitList& first, const HitList& second) const {
  Ranking ranking{first.in_part() || second.in_part()};
  auto near = second.entries().begin();
  const auto end = second.entries().end();
  for (const Entry& one : first.entries()) {
    const std::uint64_t begin = one.alignment.begin;
    while (near != end && near->alignment.begin + library_->max_insert < begin) ++near;
    for (auto two = near; two != end && two->alignment.begin < begin + library_->max_insert;
         ++two) {
      if (is_proper(one, *two)) ++ranking.counts[ranking.loss_of(one) + ranking.loss_of(*two)];
    }
  }
  return ranking;
}

AlignCheck::Ranking AlignCheck::rank(const HitList& list) {
  Ranking ranking{list.in_part()};
  for (const Entry& hit : list.entries()) ++ranking.counts[ranking.loss_of(hit)];
  return ranking;
}

std::size_t AlignCheck::choices() const {
  std::size_t sum = 0;
  for (const Ranking& ranking : rankings_) sum += ranking.all();
  return sum;
}

// `records` hold a record of each list for each choice: one list for a read, and two for a pair.
void AlignCheck::expect_choice(const Records& records, const std::vector<const HitList*>& lists,
                               const Ranking& ranking, const ReportMode& mode) const {
  const std::vector<int> losses = ranking.written(mode);
  const std::size_t width = lists.size();
  ASSERT_EQ(records.size(), std::max<std::size_t>(losses.size(), 1) * width);
  const std::string nh = std::to_string(
      std::max<std::size_t>(losses.size(), 1 + (mode.nh_ties && ranking.best() > 1)));
  std::set<std::array<const Entry*, 2>> seen;
  std::array<const Entry*, 2> hits{};
  for (std::size_t i = 0; i < records.size(); ++i) {
    const SamRecord& record = records[i];
    const bool primary = i < width;
    expect_letters(record, lists[i % width]->read());
    ASSERT_EQ(record.tags.contains("YF"), ranking.found(mode) > mode.drop_above);
    ASSERT_EQ(record.flags & (kUnaligned | kSecondary | kProperPair),
              losses.empty() ? kUnaligned : kSecondary * !primary | kProperPair * (width == 2));
    if (losses.empty()) continue;
    const Entry* const hit = hits[i % width] = lists[i % width]->find(record);
    ASSERT_NE(hit, nullptr) << "not listed: " << record.contig << ':' << record.position << ' '
                            << record.cigar;
    ASSERT_EQ(record.tags.at("NH"), nh);
    ASSERT_EQ(record.mapq, primary ? expected_mapq(hit->alignment.differences, ranking.best(),
                                                   ranking.runners_up())
                                   : 0);
    if (i % width < width - 1) continue;
    ASSERT_TRUE(width == 1 || is_proper(*hits[0], *hit));
    ASSERT_EQ(ranking.loss_of(*hit) + (width == 2 ? ranking.loss_of(*hits[0]) : 0),
              losses[i / width]);
    ASSERT_TRUE(seen.insert(hits).second) << "written twice";
  }
}

void AlignCheck::expect_pair(const Records& records, std::size_t number,
                             const ReportMode& mode) const {
  ASSERT_EQ(records.size() % 2, 0U);
  for (std::size_t i = 0; i < records.size(); ++i) {
    expect_link(records[i], records[i ^ 1]);
    ASSERT_EQ(records[i].flags & (kPaired | kFirstMate | kSecondMate),
              kPaired | (i % 2 == 0 ? kFirstMate : kSecondMate));
  }
  const std::vector lists = {&lists_[0][number], &lists_[1][number]};
  if (rankings_[number].all() > 0) return expect_choice(records, lists, rankings_[number], mode);
  ASSERT_EQ(records.size(), 2U);
  ReportMode alone = mode;
  alone.max_hits = 1;
  for (const int mate : {0, 1})
    expect_choice({records[mate]}, {lists[mate]}, rank(*lists[mate]), alone);
}

void AlignCheck::run(const ReportMode& mode, const RunSetup& setup) const {
  if (testing::Test::HasFailure()) return;
  const std::string script = script_of(arguments_ + mode.arguments(), setup);
  SCOPED_TRACE(script + listed_by_);
  const std::vector<Records> records = records_of(script, setup);
  ASSERT_EQ(records.size(), rankings_.size());
  for (std::size_t i = 0; i < records.size() && !testing::Test::HasFailure(); ++i) {
    SCOPED_TRACE(fmt::format("read r{}: {} {}", i, lists_[0][i].read(),
                             library_ ? lists_[1][i].read() : ""));
    if (library_) {
      expect_pair(records[i], i, mode);
    } else {
      expect_choice(records[i], {&lists_[0][i]}, rankings_[i], mode);
      EXPECT_EQ(records[i][0].flags & ~(kReverse | kUnaligned), 0U);
    }
  }
}

}  // namespace kerrata::test

#include "tests/support/hit_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/alignments/alignment_record.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/searches.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

std::string hit_fields(const SamRecord& record) {
  return fmt::format("{} {} {} {} {} {} {}", record.contig, record.position,
                     record.flags & kReverse, record.cigar, record.tags.at("NM"),
                     record.tags.at("MD"), record.tags.contains("AS") ? record.tags.at("AS") : "");
}

std::string plain_md(const Alignment& alignment, const std::string& bases, std::string_view text) {
  std::string md;
  int matches = 0;
  alignment.cigar.walk([&](auto kind, auto length, auto in_read, auto in_text) {
    const std::string facing(text.substr(alignment.begin + in_text, length));
    if (kind == Cigar::kDeletion) md += std::to_string(std::exchange(matches, 0)) + "^" + facing;
    for (std::size_t i = 0; kind == Cigar::kMatch && i < length; ++i, ++matches) {
      if (facing.at(i) != bases.at(in_read + i))
        md += std::to_string(std::exchange(matches, -1)) + facing[i];
    }
  });
  return md + std::to_string(matches);
}

// Takes the trimmed bases off the soft clips.
void untrim(Alignment& alignment, std::uint32_t at_start, std::uint32_t at_end) {
  if (alignment.reverse) std::swap(at_start, at_end);
  ASSERT_GE(alignment.cigar.clipped_left, at_start);
  ASSERT_GE(alignment.cigar.clipped_right, at_end);
  alignment.cigar.clipped_left -= at_start;
  alignment.cigar.clipped_right -= at_end;
}

std::vector<Hit> gapless_among(const std::vector<Alignment>& alignments, int most) {
  std::vector<Hit> hits;
  for (const Alignment& one : alignments) {
    if (one.cigar.is_plain() && one.gaps == 0 && one.differences <= most)
      hits.emplace_back(one.begin, one.reverse, one.differences);
  }
  return sorted(hits);
}

std::vector<Hit> scan_strands(const PlainReference& reference, const std::string& bases, int k,
                              Strands strands) {
  std::vector<Hit> hits = full_scan(reference.contigs(), bases, k);
  std::erase_if(hits, [&](Hit hit) { return !wants(strands, hit.reverse()); });
  return hits;
}

// Both return false, and expect nothing, if the read has no whole hit.
bool expect_gapless(const PlainReference& reference, const Sought& sought,
                    const std::vector<Alignment>& hits) {
  const std::vector<Hit> expected =
      scan_strands(reference, sought.letters, sought.k, sought.strands);
  if (expected.empty()) return false;
  EXPECT_EQ(gapless_among(hits, sought.k), expected);
  EXPECT_EQ(hits.size(), expected.size());
  for (const Alignment& hit : hits) reference.expect_sound(sought.letters, hit);
  return true;
}

bool expect_gapped(const PlainReference& reference, const Sought& sought,
                   const std::vector<Alignment>& hits) {
  const std::vector<PlainReference::Site> sites = reference.sites(sought);
  if (sites.empty()) return false;
  reference.expect_sites_served(sought, sites, hits);
  const int best = std::ranges::min(sites, {}, &PlainReference::Site::distance).distance;
  EXPECT_EQ(gapless_among(hits, best),
            scan_strands(reference, sought.letters, best, sought.strands))
      << "a gapless match as good as the best hit is a hit";
  return true;
}

}  // namespace

HitList::HitList(const PlainReference& reference, const HitRules& rules, std::string read,
                 const std::vector<SamRecord>& records)
    : read_(std::move(read)) {
  const std::string bases = rules.trimmed(read_);
  const std::string strands[] = {bases, reverse_complement_of(bases)};
  std::vector<const SamRecord*> aligned;
  for (const SamRecord& record : records) {
    if (!(record.flags & kUnaligned)) aligned.push_back(&record);
  }
  std::ranges::sort(aligned, {}, [](const SamRecord* one) {
    return std::pair(contig_number(one->contig), one->position);
  });
  for (const SamRecord* record : aligned) {
    const std::size_t contig = contig_number(record->contig);
    Alignment hit =
        alignment_of(reference.contig_begin(contig) + record->position - 1,
                     record->flags & kReverse, std::stoi(record->tags.at("NM")), record->cigar);
    untrim(hit, rules.trim5, read_.size() - rules.trim5 - bases.size());
    EXPECT_LE(hit.end, reference.contig_begin(contig + 1));
    EXPECT_EQ(record->tags.at("MD"), plain_md(hit, strands[hit.reverse], reference.text()));
    EXPECT_EQ(record->tags.contains("AS") ? record->tags.at("AS") : "",
              rules.clip > 0 ? std::to_string(hit.score) : "");
    EXPECT_TRUE(by_fields_.emplace(hit_fields(*record), entries_.size()).second) << text_of(hit);
    entries_.push_back({hit, contig});
  }
  judge(reference, rules, bases);
}

void HitList::judge(const PlainReference& reference, const HitRules& rules,
                    const std::string& bases) {
  std::vector<Alignment> hits;
  for (const Entry& entry : entries_) hits.push_back(entry.alignment);
  const int k = rules.k_for(bases.size());
  if (std::ssize(bases) > k) {
    const Sought sought{bases, k, k, rules.strands};
    if ((rules.indels ? expect_gapped : expect_gapless)(reference, sought, hits)) return;
    in_part_ = rules.clip > 0;
  }
  if (!in_part_) {
    EXPECT_TRUE(hits.empty()) << text_of(hits[0]);
    return;
  }
  auto windows = reference.windows(bases, rules.clip, rules.clip_mismatches);
  std::erase_if(windows, [&](const auto& one) { return !wants(rules.strands, one.reverse); });
  reference.expect_windows_served(bases, windows, rules.indels, hits);
}

const HitList::Entry* HitList::find(const SamRecord& record) const {
  const auto found = by_fields_.find(hit_fields(record));
  return found == by_fields_.end() ? nullptr : &entries_[found->second];
}

}  // namespace kerrata::test

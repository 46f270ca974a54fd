#include "pipeline/align/trimming.hpp"

#include <algorithm>

namespace kerrata {
namespace {

constexpr std::uint32_t kLeastOverlap = 3;
constexpr std::uint32_t kBasesAMismatch = 10;

// Each is as long as the kits of its kind, and both mates, agree.
constexpr CommonAdapter kCommonAdapters[] = {{"Illumina", "AGATCGGAAGAGC"},
                                             {"Nextera", "CTGTCTCTTATACACATCT"},
                                             {"Illumina small RNA", "TGGAATTCTCGGGTGCCAAGG"},
                                             {"QIAseq small RNA", "AACTGTAGGCACCATCAAT"},
                                             {"Illumina small RNA 1.5", "ATCTCGTATGCCGTCTTCTGCTTG"},
                                             {"Illumina small RNA 1.0", "TCGTATGCCGTCTTCTGCTTG"}};

// Where the first whole start of a common adapter lies, and which it is. The later ones are also
// the far end of the others' constructs, so a read counts for its leftmost alone.
std::pair<std::size_t, std::size_t> first_adapter(std::string_view bases) {
  constexpr std::size_t kSought = 12;
  std::pair first(std::string_view::npos, std::size(kCommonAdapters));
  for (std::size_t i = 0; i < std::size(kCommonAdapters); ++i) {
    const std::size_t at = bases.find(kCommonAdapters[i].bases.substr(0, kSought));
    if (at < first.first) first = {at, i};
  }
  return first;
}

bool matches_at(const Pattern& read, const Pattern& adapter, std::uint32_t start) {
  const std::uint32_t overlap = std::min(adapter.size(), read.size() - start);
  std::uint32_t mismatches = 0;
  for (std::uint32_t at = 0; at < overlap; at += 32) {
    mismatches +=
        std::popcount(read.mismatch_marks(start + at, adapter.word(at)) &
                      adapter.plain_marks()[at / 32] & high_bits(2 * std::min(overlap - at, 32U)));
  }
  return mismatches <= overlap / kBasesAMismatch;
}

// The leftmost match before `limit`, or that. Most places fail on their first letters.
std::uint32_t find_adapter(const Pattern& read, const Pattern& adapter, std::uint32_t limit) {
  constexpr std::uint32_t kFirstLetters = 13;
  constexpr std::uint32_t kStartsAWord = 32 - kFirstLetters + 1;
  const std::uint64_t first_word = adapter.word(0);
  const std::uint64_t first_marks = adapter.plain_marks()[0] & high_bits(2 * kFirstLetters);
  const auto most = static_cast<int>(adapter.size() / kBasesAMismatch);
  const std::uint32_t least = std::min(kLeastOverlap, adapter.size());
  std::uint32_t start = 0;
  while (start < limit && start + kFirstLetters <= read.size()) {
    const std::uint32_t stop =
        std::min({start + kStartsAWord, limit, read.size() - kFirstLetters + 1});
    for (std::uint64_t letters = read.word(start); start < stop; ++start, letters <<= 2) {
      const std::uint64_t bits = letters ^ first_word;
      if (std::popcount((bits | bits >> 1) & first_marks) <= most &&
          matches_at(read, adapter, start))
        return start;
    }
  }
  for (; start < limit && start + least <= read.size(); ++start) {
    if (matches_at(read, adapter, start)) return start;
  }
  return limit;
}

}  // namespace

std::optional<CommonAdapter> likeliest_adapter(std::span<const Read> reads) {
  constexpr std::size_t kReadsAChanceMatch = 2000;  // far fewer than it takes
  std::array<std::size_t, std::size(kCommonAdapters) + 1> counts{};
  for (const Read& read : reads) ++counts[first_adapter(read.bases).second];
  const auto* const most = std::max_element(counts.begin(), counts.end() - 1);
  if (*most <= reads.size() / kReadsAChanceMatch) return std::nullopt;
  return kCommonAdapters[most - counts.begin()];
}

bool has_early_adapter(std::string_view bases) {
  constexpr std::size_t kLongestSmallRna = 40;
  return first_adapter(bases).first <= kLongestSmallRna;
}

Trimmer::Trimmer(const Trimming& trimming) : trimming_(trimming) {
  for (const std::string& bases : trimming.adapters) {
    std::vector<std::uint8_t> codes;
    std::vector<OpenLetter> open;
    for (const char base : bases) {
      const int code = encode(Alphabet::kDna, base);
      if (code < 0) open.push_back({static_cast<std::uint32_t>(codes.size()), OpenLetter::kAny});
      codes.push_back(std::max(code, 0));
    }
    adapters_.emplace_back().assign(Alphabet::kDna, codes, open);
  }
}

bool Trimmer::assign(std::string_view bases, Strands strands, Task& task) const {
  bases.remove_prefix(std::min<std::size_t>(trimming_.five, bases.size()));
  bases.remove_suffix(std::min<std::size_t>(trimming_.three, bases.size()));
  task.assign_read(bases, strands);
  std::uint32_t length = task.length();
  for (const Pattern& adapter : adapters_) length = find_adapter(task.patterns[0], adapter, length);
  const bool clipped = length < bases.size();
  if (length < trimming_.min_length) length = 0;
  if (length < bases.size()) task.assign_read(bases.substr(0, length), strands);
  return clipped;
}

}  // namespace kerrata

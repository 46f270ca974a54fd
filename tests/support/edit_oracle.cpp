#include "tests/support/edit_oracle.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/full_scan.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

constexpr int kFar = 1 << 20;

bool differ(char in_read, char in_text) { return in_read != kWildcard && in_read != in_text; }

std::string strand_of(const std::string& read, bool reverse) {
  return reverse ? reverse_complement_of(read) : read;
}

// By end, from 1. With a limit, there is a column for each number of indels used.
std::vector<int> distances(const std::string& read, std::string_view text, int k, int indels) {
  const int layers = indels < k ? indels + 1 : 1;
  const std::size_t rows = read.size() + 1;
  std::vector<int> last(layers * rows, kFar);
  std::vector<int> column = last;
  std::vector<int> ends;
  for (std::size_t end = 0; end <= text.size(); ++end, last.swap(column)) {
    for (int layer = 0; layer < layers; ++layer) {
      const int before_gap = indels < k ? layer - 1 : 0;
      column[layer * rows] = 0;
      for (std::size_t i = 1; i < rows; ++i) {
        int best =
            end == 0 ? kFar : last[layer * rows + i - 1] + differ(read[i - 1], text[end - 1]);
        if (before_gap >= 0) {
          best = std::min(
              {best, column[before_gap * rows + i - 1] + 1, last[before_gap * rows + i] + 1});
        }
        column[layer * rows + i] = best;
      }
    }
    if (end > 0) ends.push_back(column.back());
  }
  return ends;
}

}  // namespace

PlainReference::PlainReference(const std::vector<std::string>& contigs) {
  for (const std::string& contig : contigs) {
    for (std::size_t at = 0; (at = contig.find_first_of("ACGT", at)) != std::string::npos;) {
      const std::size_t end = std::min(contig.find_first_not_of("ACGT", at), contig.size());
      stretches_.push_back({text_.size() + at, text_.size() + end});
      at = end;
    }
    text_ += contig;
  }
}

std::vector<PlainReference::Site> PlainReference::sites(const std::string& read, int k,
                                                        int indels) const {
  std::vector<Site> sites;
  for (const bool reverse : {false, true}) {
    for (const auto [begin, end] : stretches_) {
      const std::vector<int> ends = distances(
          strand_of(read, reverse), std::string_view(text_).substr(begin, end - begin), k, indels);
      for (std::size_t i = 0; i < ends.size(); ++i) {
        if (ends[i] > k) continue;
        if (i == 0 || ends[i - 1] > k) sites.push_back({reverse, begin + i + 1, 0, k});
        sites.back().last = begin + i + 1;
        sites.back().distance = std::min(sites.back().distance, ends[i]);
      }
    }
  }
  return sites;
}

// Gotoh's recurrence, with a difference worth more than any number of gaps.
int PlainReference::fewest_gaps(const std::string& read, const Alignment& alignment) const {
  constexpr int kDifference = 100;
  const std::string bases = strand_of(read, alignment.reverse);
  const Segment stretch =
      *std::ranges::find_if(stretches_, [&](Segment one) { return one.end >= alignment.end; });
  const std::uint64_t reach = bases.size() + alignment.differences;
  const std::uint64_t begin = alignment.end - std::min(reach, alignment.end - stretch.begin);
  std::vector<int> best(bases.size() + 1, kFar);
  std::vector<int> deleting = best;
  for (std::uint64_t end = begin; end <= alignment.end; ++end) {
    int diagonal = std::exchange(best[0], 0);
    int inserting = kFar;
    for (std::size_t i = 1; i < best.size(); ++i) {
      deleting[i] = std::min(deleting[i], best[i] + 1) + kDifference;
      inserting = std::min(inserting, best[i - 1] + 1) + kDifference;
      const int paired =
          end == begin ? kFar : diagonal + kDifference * differ(bases[i - 1], text_[end - 1]);
      diagonal = std::exchange(best[i], std::min({paired, deleting[i], inserting}));
    }
  }
  return best.back() - kDifference * alignment.differences;
}

std::vector<PlainReference::Window> PlainReference::windows(const std::string& read,
                                                            std::size_t length,
                                                            int mismatches) const {
  std::vector<Window> windows;
  for (const bool reverse : {false, true}) {
    const std::string bases = strand_of(read, reverse);
    for (const Segment stretch : stretches_) {
      for (std::uint64_t position = stretch.begin; position + length <= stretch.end; ++position) {
        for (std::size_t offset = 0; offset + length <= bases.size(); ++offset) {
          const auto score_at = [&](std::size_t i) {
            return bases[i] == text_[position - offset + i] ? 1 : -4;
          };
          int count = 0;
          for (std::size_t i = offset; i < offset + length && count <= mismatches; ++i)
            count += score_at(i) < 0;
          if (count > mismatches) continue;
          int left = 0;
          int right = 0;
          for (std::size_t i = offset, sum = 0; i > 0 && position - offset + i > stretch.begin;
               --i) {
            left = std::max(left, static_cast<int>(sum += score_at(i - 1)));
          }
          for (std::size_t i = offset + length, sum = 0;
               i < bases.size() && position - offset + i < stretch.end; ++i) {
            right = std::max(right, static_cast<int>(sum += score_at(i)));
          }
          windows.push_back(
              {reverse, position, offset, left + static_cast<int>(length) - 5 * count + right});
        }
      }
    }
  }
  return windows;
}

void PlainReference::expect_sound(const std::string& read, const Alignment& alignment) const {
  SCOPED_TRACE(text_of(alignment));
  const std::string bases = strand_of(read, alignment.reverse);
  ASSERT_TRUE(std::ranges::any_of(stretches_, [&](Segment one) {
    return one.begin <= alignment.begin && alignment.end <= one.end;
  }));
  std::size_t offset = alignment.cigar.clipped_left;
  std::uint64_t position = alignment.begin;
  int differences = 0;
  int score = 0;
  std::size_t paired_before = 0;
  for (const std::uint32_t code : alignment.cigar) {
    const int length = static_cast<int>(Cigar::length_of(code));
    if (Cigar::letter_of(code) == 'M') {
      for (int i = 0; i < length; ++i) {
        const bool differs = differ(bases.at(offset++), text_.at(position++));
        differences += differs;
        score += differs ? -4 : 1;
      }
      paired_before = length;
      continue;
    }
    const std::size_t last_offset = offset - 1;
    const std::uint64_t last_position = position - 1;
    (Cigar::letter_of(code) == 'I' ? offset : position) += length;
    differences += length;
    score -= 6 + length;
    if (std::exchange(paired_before, 0) > 1) {
      EXPECT_GT(differ(bases[offset - 1], text_[position - 1]),
                differ(bases[last_offset], text_[last_position]))
          << "a gap could move left";
    }
  }
  EXPECT_EQ(std::tuple(offset + alignment.cigar.clipped_right, position, differences, score),
            std::tuple(read.size(), alignment.end, alignment.differences, alignment.score));
}

void PlainReference::expect_all_sites(const std::string& read, int k, int indels,
                                      const std::vector<Alignment>& hits) const {
  std::size_t in_sites = 0;
  for (const Site& site : sites(read, k, indels)) {
    SCOPED_TRACE(fmt::format("the site that ends from {} to {}", site.first, site.last));
    std::set<std::pair<std::size_t, std::uint64_t>> pairs;
    int least = kFar;
    for (const Alignment& hit : hits) {
      if (hit.reverse != site.reverse || hit.end < site.first || hit.end > site.last) continue;
      ++in_sites;
      least = std::min(least, hit.differences);
      expect_sound(read, hit);
      EXPECT_LE(hit.differences, k);
      EXPECT_LE(2 * hit.cigar.inserted() + (hit.end - hit.begin) - read.size(),
                static_cast<unsigned>(indels));
      if (indels >= k) {
        EXPECT_EQ(hit.gaps, fewest_gaps(read, hit)) << text_of(hit);
      }
      for (const auto& pair : pairs_of(hit)) ASSERT_TRUE(pairs.insert(pair).second) << text_of(hit);
    }
    ASSERT_EQ(least, site.distance);
  }
  EXPECT_EQ(in_sites, hits.size());
}

std::set<std::pair<std::size_t, std::uint64_t>> pairs_of(const Alignment& alignment) {
  std::set<std::pair<std::size_t, std::uint64_t>> pairs;
  alignment.cigar.walk([&](auto kind, auto length, auto in_read, auto in_text) {
    for (std::size_t i = 0; kind == Cigar::kMatch && i < length; ++i) {
      pairs.emplace(in_read + i, alignment.begin + in_text + i);
    }
  });
  return pairs;
}

std::string text_of(const Alignment& alignment) {
  std::string text = fmt::format("{}{} {}S", alignment.begin, alignment.reverse ? '-' : '+',
                                 alignment.cigar.clipped_left);
  for (const std::uint32_t code : alignment.cigar) {
    text += std::to_string(Cigar::length_of(code)) + Cigar::letter_of(code);
  }
  return fmt::format("{}{}S NM {}", text, alignment.cigar.clipped_right, alignment.differences);
}

}  // namespace kerrata::test

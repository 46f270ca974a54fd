#include "tests/support/edit_oracle.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <set>

#include "stages/query/parts/gap_extender.hpp"
#include "tests/support/full_scan.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

constexpr int kFar = 1 << 20;

bool differ(char in_read, char in_text) {
  if (in_read < 'a') return in_read != kWildcard && in_read != in_text;
  const auto* const code = std::ranges::find(kIupacCodes, in_read, &IupacCode::letter);
  return code->bases.find(in_text) == std::string_view::npos;
}

std::string strand_of(const std::string& read, bool reverse) {
  return reverse ? reverse_complement_of(read) : read;
}

// As the text runs.
Sought strand_of(Sought sought, bool reverse) {
  if (reverse) std::swap(sought.before, sought.after);
  for (std::string* part : {&sought.letters, &sought.before, &sought.after})
    *part = strand_of(*part, reverse);
  return sought;
}

bool may_end(const Sought& sought, std::string_view text, std::size_t end) {
  return end + sought.after.size() <= text.size() &&
         std::equal(sought.after.begin(), sought.after.end(), text.begin() + end,
                    std::not_fn(differ));
}

bool may_begin(const Sought& sought, std::string_view text, std::size_t begin) {
  return begin >= sought.before.size() &&
         std::equal(sought.before.begin(), sought.before.end(),
                    text.begin() + begin - sought.before.size(), std::not_fn(differ));
}

// The least distance of each start of the pattern from a piece of text that ends at one place. With
// a limit on indels, a row has a cell for each number of them. The rows after the last are above k.
struct Column {
  int layers;
  std::vector<int> cells;
  std::size_t rows = 0;

  int at(std::size_t row, int layer) const {
    return row < rows && layer >= 0 ? cells[row * layers + layer] : kFar;
  }
  int least(std::size_t row) const { return at(row, layers - 1); }
};

void fill(Column& column, const Column& last, const Sought& sought, char letter, bool begins) {
  for (std::size_t i = 0; i <= sought.letters.size(); ++i) {
    column.rows = i + 1;
    for (int layer = 0; layer < column.layers; ++layer) {
      const int before_gap = sought.indels < sought.k ? layer - 1 : 0;
      const int otherwise =
          i == 0 ? kFar * !begins
                 : std::min(last.at(i - 1, layer) + differ(sought.letters[i - 1], letter),
                            column.at(i - 1, before_gap) + 1);
      column.cells[i * column.layers + layer] = std::min(otherwise, last.at(i, before_gap) + 1);
    }
    if (i >= last.rows && column.least(i) > sought.k) break;
  }
  while (column.rows > 0 && column.least(column.rows - 1) > sought.k) --column.rows;
}

// By end, from 1; exact up to k.
std::vector<int> distances(const Sought& sought, std::string_view text) {
  const int layers = sought.indels < sought.k ? sought.indels + 1 : 1;
  Column last{layers, std::vector<int>(layers * (sought.letters.size() + 1))};
  Column column = last;
  std::vector<int> ends;
  for (std::size_t end = 0; end <= text.size(); ++end, std::swap(last, column)) {
    fill(column, last, sought, end == 0 ? ' ' : text[end - 1], may_begin(sought, text, end));
    if (end > 0)
      ends.push_back(may_end(sought, text, end) ? column.least(sought.letters.size()) : kFar);
  }
  return ends;
}

// Whether two of them pair a letter of the read with the same letter of the text.
bool share_a_pair(const std::vector<const Alignment*>& hits) {
  // The strand, the diagonal, and the offsets in the read.
  std::vector<std::tuple<bool, std::uint64_t, std::size_t, std::size_t>> runs;
  for (const Alignment* hit : hits) {
    hit->cigar.walk([&](auto kind, auto length, auto in_read, auto in_text) {
      if (kind == Cigar::kMatch)
        runs.emplace_back(hit->reverse, hit->begin + in_text - in_read, in_read, in_read + length);
    });
  }
  std::ranges::sort(runs);
  return std::ranges::adjacent_find(runs, [](const auto& one, const auto& next) {
           return get<0>(one) == get<0>(next) && get<1>(one) == get<1>(next) &&
                  get<3>(one) > get<2>(next);
         }) != runs.end();
}

// The most that so many steps or fewer add to a score, and the most steps that do.
std::pair<int, std::size_t> best_extension(std::size_t steps, const auto& matches_at) {
  std::pair<int, std::size_t> best;
  int sum = 0;
  for (std::size_t step = 0; step < steps; ++step)
    best = std::max(best, {sum += matches_at(step) ? 1 : -4, step + 1});
  return best;
}

// Adds those where `bases` face `text`, which starts at place.begin.
void add_windows(PlainReference::Window place, std::string_view bases, std::string_view text,
                 std::size_t length, int mismatches, std::vector<PlainReference::Window>& windows) {
  const std::size_t size = std::min(bases.size(), text.size());
  const auto matches = [&](std::size_t i) { return bases[i] == text[i]; };
  int count = 0;
  for (std::size_t end = 1; end <= size; ++end) {
    count += !matches(end - 1) - (end > length && !matches(end - 1 - length));
    if (count > mismatches || end < length) continue;
    const std::size_t begin = end - length;
    const auto left = best_extension(begin, [&](auto step) { return matches(begin - 1 - step); });
    const auto right = best_extension(size - end, [&](auto step) { return matches(end + step); });
    const PlainReference::Window window{
        place.reverse, place.diagonal, place.begin + begin - left.second,
        place.begin + end + right.second,
        left.first + static_cast<int>(length) - 5 * count + right.first};
    if (windows.empty() || windows.back() != window) windows.push_back(window);
  }
}

// A stretch may yield to a hit that is as good and pairs some base alike. With gaps, that hit may
// have yielded in turn, so it is only known to be near.
bool serves(const Alignment& hit, const PlainReference::Window& window, bool gaps) {
  const std::uint64_t slack = gaps ? 4 * GapExtender::kMostShift : 0;
  const std::uint64_t shift = hit.begin - hit.cigar.clipped_left - window.diagonal;
  return hit.reverse == window.reverse && hit.score >= window.score && shift + slack <= 2 * slack &&
         (gaps || (hit.begin < window.end && window.begin < hit.end));
}

}  // namespace

PlainReference::PlainReference(const std::vector<std::string>& contigs, std::string_view letters)
    : contigs_(contigs), begins_{0} {
  for (const std::string& contig : contigs) {
    for (std::size_t at = 0; (at = contig.find_first_of(letters, at)) != std::string::npos;) {
      const std::size_t end = std::min(contig.find_first_not_of(letters, at), contig.size());
      stretches_.push_back({text_.size() + at, text_.size() + end});
      at = end;
    }
    text_ += contig;
    begins_.push_back(text_.size());
  }
}

std::string_view PlainReference::letters_of(Segment stretch) const {
  return std::string_view(text_).substr(stretch.begin, stretch.end - stretch.begin);
}

// Empty if none holds it.
Segment PlainReference::stretch_of(const Alignment& alignment) const {
  const auto found = std::ranges::lower_bound(stretches_, alignment.end, {}, &Segment::end);
  return found != stretches_.end() && found->begin <= alignment.begin ? *found : Segment{0, 0};
}

std::vector<PlainReference::Site> PlainReference::sites(const Sought& sought) const {
  std::vector<Site> sites;
  const int k = sought.k;
  for (const bool reverse : {false, true}) {
    if (!wants(sought.strands, reverse)) continue;
    const Sought strand = strand_of(sought, reverse);
    for (const Segment stretch : stretches_) {
      const std::vector<int> ends = distances(strand, letters_of(stretch));
      for (std::size_t i = 0; i < ends.size(); ++i) {
        if (ends[i] > k) continue;
        if (i == 0 || ends[i - 1] > k) sites.push_back({reverse, stretch.begin + i + 1, 0, k});
        sites.back().last = stretch.begin + i + 1;
        sites.back().distance = std::min(sites.back().distance, ends[i]);
      }
    }
  }
  return sites;
}

// Of the alignments with so many differences that end there. It is Gotoh's recurrence, with a
// difference worth more than any number of gaps.
int PlainReference::fewest_gaps(const Sought& strand, const Alignment& alignment) const {
  constexpr int kDifference = 100;
  const std::string& bases = strand.letters;
  const Segment stretch = stretch_of(alignment);
  const std::uint64_t reach = bases.size() + alignment.differences;
  const std::uint64_t begin = alignment.end - std::min(reach, alignment.end - stretch.begin);
  std::vector<int> best(bases.size() + 1, kFar);
  std::vector<int> deleting = best;
  for (std::uint64_t end = begin; end <= alignment.end; ++end) {
    deleting[0] = std::min(deleting[0], best[0] + 1) + kDifference;
    int diagonal = std::exchange(
        best[0], may_begin(strand, letters_of(stretch), end - stretch.begin) ? 0 : deleting[0]);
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
      const auto add = [&](std::uint64_t at, std::size_t offset) {
        add_windows({reverse, at - offset, at, 0, 0}, std::string_view(bases).substr(offset),
                    letters_of({at, stretch.end}), length, mismatches, windows);
      };
      for (std::size_t offset = 1; offset < bases.size(); ++offset) add(stretch.begin, offset);
      for (std::uint64_t at = stretch.begin; at < stretch.end; ++at) add(at, 0);
    }
  }
  return windows;
}

void PlainReference::expect_sound(const std::string& read, const Alignment& alignment) const {
  const std::string bases = strand_of(read, alignment.reverse);
  ASSERT_GT(stretch_of(alignment).end, 0U) << text_of(alignment);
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
          << "a gap could move left in " << text_of(alignment);
    }
  }
  EXPECT_EQ(std::tuple(offset + alignment.cigar.clipped_right, position, differences, score),
            std::tuple(read.size(), alignment.end, alignment.differences, alignment.score))
      << text_of(alignment);
}

void PlainReference::expect_sites_served(const Sought& sought, const std::vector<Site>& sites,
                                         const std::vector<Alignment>& hits) const {
  const Sought strands[] = {sought, strand_of(sought, true)};
  std::size_t in_sites = 0;
  for (const Site& site : sites) {
    SCOPED_TRACE(fmt::format("the site that ends from {} to {}", site.first, site.last));
    std::vector<const Alignment*> own;
    int least = kFar;
    for (const Alignment& hit : hits) {
      if (hit.reverse != site.reverse || hit.end < site.first || hit.end > site.last) continue;
      own.push_back(&hit);
      least = std::min(least, hit.differences);
      ASSERT_NO_FATAL_FAILURE(expect_sound(sought.letters, hit));
      const Segment stretch = stretch_of(hit);
      EXPECT_TRUE(may_begin(strands[hit.reverse], letters_of(stretch), hit.begin - stretch.begin));
      EXPECT_EQ(hit.cigar.clipped_left + hit.cigar.clipped_right, 0U);
      EXPECT_LE(hit.differences, sought.k);
      EXPECT_LE(2 * hit.cigar.inserted() + (hit.end - hit.begin) - sought.letters.size(),
                static_cast<unsigned>(sought.indels));
      if (sought.indels >= sought.k) {
        EXPECT_EQ(hit.gaps, fewest_gaps(strands[hit.reverse], hit)) << text_of(hit);
      }
    }
    ASSERT_FALSE(share_a_pair(own));
    ASSERT_EQ(least, site.distance);
    in_sites += own.size();
  }
  EXPECT_EQ(in_sites, hits.size());
}

void PlainReference::expect_windows_served(const std::string& read,
                                           const std::vector<Window>& windows, bool gaps,
                                           const std::vector<Alignment>& hits) const {
  ASSERT_EQ(hits.empty(), windows.empty());
  std::set<std::tuple<bool, std::uint64_t, int>> stretches;
  for (const Window& one : windows) {
    ASSERT_TRUE(std::ranges::any_of(hits, [&](const auto& hit) { return serves(hit, one, gaps); }))
        << "the stretch from " << one.begin << " to " << one.end << " on the diagonal "
        << one.diagonal << ", of score " << one.score;
    stretches.emplace(one.reverse, one.diagonal, one.score);
  }
  std::vector<const Alignment*> all;
  for (const Alignment& hit : hits) {
    all.push_back(&hit);
    expect_sound(read, hit);
    EXPECT_TRUE(hit.gaps > 0 ? gaps
                             : stretches.contains(
                                   {hit.reverse, hit.begin - hit.cigar.clipped_left, hit.score}))
        << "no window extends to " << text_of(hit);
  }
  EXPECT_FALSE(share_a_pair(all));
}

Alignment alignment_of(std::uint64_t begin, bool reverse, int differences, std::string_view cigar) {
  Alignment alignment{.begin = begin, .reverse = reverse, .differences = differences, .cigar = {}};
  for (const char* at = cigar.data(); at < cigar.data() + cigar.size(); ++at) {
    std::uint32_t length = 0;
    at = std::from_chars(at, cigar.data() + cigar.size(), length).ptr;
    EXPECT_GT(length, 0U) << cigar;
    const auto kind = static_cast<Cigar::Operation>(std::string_view("MIDNS").find(*at));
    if (kind != Cigar::kSoftClip) {
      alignment.cigar.append(kind, length);
    } else {
      (alignment.cigar.size() == 0 ? alignment.cigar.clipped_left : alignment.cigar.clipped_right) =
          length;
    }
  }
  alignment.complete();
  return alignment;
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

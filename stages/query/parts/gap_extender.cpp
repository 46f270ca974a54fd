#include "stages/query/parts/gap_extender.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

namespace kerrata {
namespace {

constexpr std::int32_t kGram = 8;
// Gaps are sought this far from the pivot. It bounds the table, and keeps a CIGAR within BAM's
// limit.
constexpr std::int32_t kReach = 1 << 14;
constexpr std::int32_t kNever = -(1 << 28);
constexpr int kLeastGapLoss = 1 - kGapScore;

}  // namespace

void GapExtender::turn_to(const Pattern& read) {
  for (const std::uint16_t gram : grams_) latest_[gram] = 0;
  read_ = &read;
  grams_.resize(std::max<std::uint32_t>(read.size(), kGram) - kGram + 1);
  earlier_.resize(grams_.size());
  for (std::uint32_t offset = 0; offset < grams_.size(); ++offset) {
    grams_[offset] = read.word(offset) >> 48;
    earlier_[offset] = std::exchange(latest_[grams_[offset]], offset + 1);
  }
}

void GapExtender::gather_shifts() {
  std::array<std::uint32_t, 2 * kMostShift + 1> votes;
  shifts_.assign(1, 0);
  const auto vote = [&](int shift) {
    if (std::find(shifts_.begin(), shifts_.end(), shift) == shifts_.end()) {
      shifts_.push_back(shift);
      votes[kMostShift + shift] = 0;
    }
    ++votes[kMostShift + shift];
  };
  const std::int64_t stop = std::min<std::int64_t>(end_ + kMostShift, high_) - kGram + 1;
  std::uint64_t letters = 0;
  for (std::int64_t at = std::max<std::int64_t>(begin_ - kMostShift, low_), left = 0; at < stop;
       ++at, --left, letters <<= 2) {
    if (left == 0) {
      letters = text_.word(stretch_.diagonal + at);
      left = 32 - kGram + 1;
    }
    const auto gram = static_cast<std::uint16_t>(letters >> 48);
    if (latest_[gram] == 0 || (at >= 0 && at < std::ssize(grams_) && grams_[at] == gram)) continue;
    for (auto next = latest_[gram]; next > 0 && next > at - kMostShift; next = earlier_[next - 1]) {
      if (next - 1 <= at + kMostShift) vote(static_cast<int>(at - (next - 1)));
    }
  }
  std::sort(shifts_.begin() + 1, shifts_.end(), [&](int a, int b) {
    return std::tuple(votes[kMostShift + b], std::abs(a), a) <
           std::tuple(votes[kMostShift + a], std::abs(b), b);
  });
  shifts_.resize(std::min(shifts_.size(), kMostDiagonals));
}

void GapExtender::mark_mismatches() {
  marks_.clear();
  for (std::int32_t at = begin_; at < end_; at += 32) {
    const std::uint64_t before_end = high_bits(2 * std::min(end_ - at, 32));
    for (const int shift : shifts_) {
      const std::int64_t position = stretch_.diagonal + shift + at;
      const std::uint64_t letters =
          position >= 0 ? text_.word(std::min<std::uint64_t>(position, text_.size()))
                        : text_.word(0) >> 2 * std::min<std::int64_t>(-position, 31);
      marks_.push_back(read_->mismatch_marks(at, letters) & before_end);
    }
  }
}

// Every letter that matches on some diagonal, less one gap.
int GapExtender::upper_bound() const {
  int unmatched = 0;
  for (auto word = marks_.begin(); word != marks_.end(); word += std::ssize(shifts_)) {
    unmatched +=
        std::popcount(std::reduce(word + 1, word + std::ssize(shifts_), *word, std::bit_and()));
  }
  return end_ - begin_ - unmatched - kLeastGapLoss;
}

inline bool GapExtender::differs(Place place) const {
  const std::uint32_t row = place.offset - begin_;
  return (marks_[row / 32 * shifts_.size() + place.lane] >> (62 - row % 32 * 2) & 1) != 0;
}

// The pair before one at `place`, if that lies in `lane`: letters are inserted on the way down.
GapExtender::Place GapExtender::before(Place place, std::size_t lane) const {
  return {place.offset - 1 - std::max(shifts_[lane] - shifts_[place.lane], 0), lane};
}

// On a tie it stays in its lane, which leaves a gap as far left as it goes.
inline void GapExtender::fill(Place place) {
  const std::int64_t at = place.offset + shifts_[place.lane];
  if (at < low_ || at >= high_ || (place.offset == stretch_.pivot && place.lane != 0)) {
    cell(place) = {kNever, -1};
    return;
  }
  const bool may_start = place.offset <= stretch_.pivot;
  const std::int32_t earliest = may_start ? begin_ : stretch_.pivot;
  // Scores are compared with the lane in their lowest bits; staying counts most, then starting.
  constexpr int kStay = 7;
  constexpr int kStart = 6;
  static_assert(kMostDiagonals <= kStart);
  std::int64_t best = may_start ? kStart : 8LL * kNever + kStart;
  for (std::size_t lane = 0; lane < shifts_.size(); ++lane) {
    const Place last = before(place, lane);
    if (last.offset < earliest) continue;
    const int gap = std::abs(shifts_[lane] - shifts_[place.lane]);
    best = std::max<std::int64_t>(
        best, 8LL * cell(last).score +
                  (gap == 0 ? kStay : 8 * (kGapScore - gap) + static_cast<int>(lane)));
  }
  const auto way = static_cast<int>(best & 7);
  cell(place) = {
      static_cast<std::int32_t>(best >> 3) + (differs(place) ? kMismatchScore : kMatchScore),
      static_cast<std::int8_t>(way == kStay    ? place.lane
                               : way == kStart ? -1
                                               : way)};
}

// The table holds the pivot in its lane, so it cannot move a gap left of that. Doing so here may
// raise the score.
void GapExtender::move_gaps_left(std::span<Place> pairs) const {
  for (std::size_t after = 2; after < pairs.size(); ++after) {
    for (std::size_t i = after; i >= 2; --i) {
      const Place moved{pairs[i].offset - 1, pairs[i].lane};
      Place& last = pairs[i - 1];
      if (last.lane == moved.lane || last.lane != pairs[i - 2].lane) break;
      if (differs(moved) && !differs(last)) break;
      last = moved;
    }
  }
}

void GapExtender::trace(Place last, Alignment& alignment) {
  std::vector<Place> pairs = {last};
  while (cell(pairs.back()).from >= 0)
    pairs.push_back(before(pairs.back(), cell(pairs.back()).from));
  std::ranges::reverse(pairs);
  move_gaps_left(pairs);
  int shift = shifts_[pairs.front().lane];
  alignment.begin = stretch_.diagonal + shift + pairs.front().offset;
  alignment.reverse = stretch_.reverse;
  alignment.differences = 0;
  alignment.cigar.clear();
  alignment.cigar.clipped_left = pairs.front().offset;
  alignment.cigar.clipped_right = read_->size() - 1 - last.offset;
  for (const Place pair : pairs) {
    const int gap = shifts_[pair.lane] - std::exchange(shift, shifts_[pair.lane]);
    alignment.cigar.append(gap > 0 ? Cigar::kDeletion : Cigar::kInsertion, std::abs(gap));
    alignment.cigar.append(Cigar::kMatch, 1);
    alignment.differences += std::abs(gap) + differs(pair);
  }
  alignment.complete();
  assert(alignment.score >= cell(last).score);
}

bool GapExtender::extend(const Pattern& read, const GaplessStretch& stretch, int least,
                         Alignment& alignment) {
  const Segment segment = text_.segment_from(stretch.diagonal + stretch.pivot);
  stretch_ = stretch;
  low_ = static_cast<std::int64_t>(segment.begin) - stretch.diagonal;
  high_ = static_cast<std::int64_t>(segment.end) - stretch.diagonal;
  begin_ = std::max<std::int64_t>({0, stretch.pivot - kReach, low_ - kMostShift});
  end_ = std::min<std::int64_t>({read.size(), stretch.pivot + kReach, high_ + kMostShift});
  least = std::max(least, stretch.score + 1);
  if (end_ - begin_ - kLeastGapLoss < least) return false;
  if (read_ != &read) turn_to(read);
  gather_shifts();
  if (shifts_.size() == 1) return false;
  mark_mismatches();
  if (upper_bound() < least) return false;

  cells_.resize((end_ - begin_) * shifts_.size());
  Place best{stretch.pivot, 0};
  for (std::int32_t offset = begin_; offset < end_; ++offset) {
    for (std::size_t lane = 0; lane < shifts_.size(); ++lane) {
      const Place place{offset, lane};
      fill(place);
      if (offset > stretch.pivot && cell(place).score > cell(best).score) best = place;
    }
  }
  if (cell(best).score <= stretch.score) return false;
  trace(best, alignment);
  return alignment.gaps > 0 && alignment.score >= least;
}

}  // namespace kerrata

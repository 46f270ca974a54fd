#include "stages/query/gaps/tracer.hpp"

#include <algorithm>
#include <cstdlib>

namespace kerrata {

void Tracer::aim(const Task& task, bool reverse, std::uint64_t end, Segment segment) {
  assert(task.indels > 0 && segment.begin < end && end <= segment.end);
  task_ = &task;
  reverse_ = reverse;
  end_ = end;
  segment_ = segment;
}

int Tracer::distance(int least, int most) {
  if (task_->flanks != nullptr && !task_->flanks->may_end(end_, reverse_, segment_))
    return most + 1;
  // The letters that overhang the segment must be inserted.
  least = std::max<std::int64_t>(
      least, static_cast<std::int64_t>(task_->length() + segment_.begin - end_));
  least = std::min(least, most + 1);
  while (least <= most && !completes(least)) ++least;
  return least;
}

// How many letters of the pattern have text to face them on a diagonal.
inline std::int32_t Tracer::room(int shift) const {
  return static_cast<std::int32_t>(std::min<std::int64_t>(
      task_->length(), static_cast<std::int64_t>(end_ - segment_.begin) - shift));
}

inline std::int32_t Tracer::slide(std::int32_t from, int shift) const {
  const Pattern& pattern = task_->patterns[reverse_];
  const int log_bits = std::countr_zero(pattern.bits());
  for (const std::int32_t limit = room(shift); from < limit;) {
    const std::int32_t count = std::min(64 >> log_bits, limit - from);
    from += count;
    const std::uint64_t marks =
        pattern.mismatch_marks(pattern.size() - from, text_.word(end_ - shift - from)) >>
        (64 - (count << log_bits));
    if (marks != 0) return from - count + (std::countr_zero(marks) >> log_bits);
  }
  return from;
}

inline int Tracer::most_shift(State state) const {
  return state.gaps == 0 ? 0 : limit_ > 0 ? state.indels : state.differences;
}

inline std::size_t Tracer::index_of(State state) const {
  const std::size_t layer = state.gaps * (limit_ + 1) + state.indels;
  return (layer * (distance_ + 1) + state.differences) * (2 * distance_ + 1) + distance_ +
         state.shift;
}

// Only the states that completes() fills are in the table.
inline Tracer::Cell Tracer::cell(State state) const {
  const bool filled =
      state.differences >= std::max(state.gaps, state.indels) &&
      std::abs(state.shift) <= most_shift(state) &&
      (state.gaps == 0 ? state.indels == 0 : limit_ == 0 || state.indels >= state.gaps);
  return filled ? cells_[index_of(state)] : Cell();
}

inline Tracer::State Tracer::before(State state, int gap) const {
  const int length = std::abs(gap);
  return {state.gaps - (gap != 0), state.indels - (limit_ > 0 ? length : 0),
          state.differences - std::max(length, 1), state.shift - gap};
}

inline void Tracer::fill(State state) {
  const std::int32_t limit = room(state.shift);
  Cell best{state.differences == 0 ? 0 : -1};
  if (const Cell last = cell(before(state, 0)); last.reach >= 0 && last.reach < limit) {
    best.from = last.reach + 1;
  }
  const auto try_gap = [&](int gap) {
    const Cell last = cell(before(state, gap));
    const std::int32_t inserted = std::max(-gap, 0);
    const std::int32_t from = std::min<std::int32_t>(last.reach + inserted, task_->length());
    if (last.reach >= 0 && from - inserted >= last.from && from <= limit && from >= best.from) {
      best = {from, -1, gap};
    }
  };
  if (state.gaps == 1 && state.shift != 0) try_gap(state.shift);
  for (int length = 1; state.gaps > 1 && length < state.differences; ++length) {
    try_gap(length);
    try_gap(-length);
  }
  if (best.from >= 0) best.reach = slide(best.from, state.shift);
  cells_[index_of(state)] = best;
}

bool Tracer::is_complete(State state) const {
  return std::cmp_equal(cell(state).reach, task_->length()) &&
         (task_->flanks == nullptr ||
          task_->flanks->may_begin(end_ - task_->length() - state.shift, reverse_, segment_));
}

bool Tracer::completes(int distance) {
  distance_ = distance;
  limit_ = task_->indels < distance ? task_->indels : 0;
  for (int gaps = 0; gaps <= std::min(distance, task_->indels); ++gaps) {
    const std::size_t size = index_of({gaps + 1, 0, 0, 0});
    if (cells_.size() < size) cells_.resize(size);
    for (int indels = std::min(gaps, limit_); indels <= (gaps == 0 ? 0 : limit_); ++indels) {
      State state{gaps, indels, std::max(gaps, indels), 0};
      for (; state.differences <= distance; ++state.differences) {
        const int most = most_shift(state);
        for (state.shift = -most; state.shift <= most; ++state.shift) fill(state);
      }
      last_ = {gaps, indels, distance, 0};
      // Short gaps first: 0, 1, -1, 2 and so on.
      for (; last_.shift <= most_shift(last_); last_.shift = (last_.shift <= 0) - last_.shift) {
        if (is_complete(last_)) return true;
      }
    }
  }
  return false;
}

void Tracer::write(Alignment& alignment) const {
  alignment.begin = end_ - task_->length() - last_.shift;
  alignment.reverse = reverse_;
  alignment.differences = distance_;
  alignment.cigar.clear();
  auto left = static_cast<std::int32_t>(task_->length());
  for (State state = last_; state.gaps > 0; state = before(state, cell(state).gap)) {
    const Cell step = cell(state);
    if (step.gap == 0) continue;
    alignment.cigar.append(Cigar::kMatch, left - step.from);
    alignment.cigar.append(step.gap > 0 ? Cigar::kDeletion : Cigar::kInsertion, std::abs(step.gap));
    left = step.from + std::min(step.gap, 0);
  }
  alignment.cigar.append(Cigar::kMatch, left);
  alignment.complete();
  assert(alignment.end == end_);
}

}  // namespace kerrata

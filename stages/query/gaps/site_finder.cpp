#include "stages/query/gaps/site_finder.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace kerrata {
namespace {

// Lower is better: the fewest differences, then gaps, then letters in gaps.
auto rank_of(const Task& task, const Alignment& one) {
  const std::uint64_t in_gaps = 2 * one.cigar.inserted() + (one.end - one.begin) - task.length();
  return std::tuple(one.differences, one.gaps, in_gaps, one.end);
}

Hit hit_of(const Task& task, const Alignment& one) {
  const Hit hit(one.begin, one.reverse, one.differences);
  return one.gaps == 0 ? hit : hit.with_gaps(static_cast<int>(one.end - one.begin - task.length()));
}

}  // namespace

void SiteFinder::clear() {
  count_ = 0;
  ends_.clear();
}

// An alignment's diagonals are at most most_shift() apart, so bands overlap by that many.
void SiteFinder::add(Task& task, bool reverse, std::int64_t first, std::int64_t last) {
  const Pattern& pattern = task.patterns[reverse];
  const int shift = task.most_shift();
  first -= shift;
  last += shift;
  if (text_.alphabet() != Alphabet::kDna) {
    for (; first <= last; ++first) note_end({&task, reverse}, first + pattern.size(), 0);
    return;
  }
  const std::int64_t widest = 2 * shift < int{kNarrowBand} ? kNarrowBand : kWidestBand;
  for (;; first += widest - shift) {
    bands_[count_] = {pattern.words(),
                      pattern.plain_marks(),
                      first,
                      pattern.size(),
                      static_cast<std::uint8_t>(std::min(last - first + 1, widest)),
                      static_cast<std::uint8_t>(task.most)};
    owners_[count_] = {&task, reverse};
    if (std::cmp_less(first + pattern.size(), text_.size()) && first >= 0) {
      text_.prefetch(first);
      text_.prefetch(first + pattern.size());
    }
    if (++count_ == kMostWaiting) align_waiting();
    if (first + widest > last) return;
  }
}

void SiteFinder::align_waiting() {
  std::array<BandDistances, kMostWaiting> all;
  const std::size_t count = std::exchange(count_, 0);
  align_bands(text_, std::span(bands_).first(count), all.data());
  for (std::size_t i = 0; i < count; ++i) {
    const Band& band = bands_[i];
    auto [rises, falls, distance] = all[i];
    if (distance - std::popcount(falls & low_bits(band.width - 1)) > band.most) continue;
    for (unsigned x = 0; x < band.width; ++x, rises >>= 1, falls >>= 1) {
      if (distance <= band.most) note_end(owners_[i], band.first + x + band.length, distance);
      distance += static_cast<int>(rises & 1) - static_cast<int>(falls & 1);
    }
  }
}

void SiteFinder::note_end(Owner owner, std::int64_t position, int distance) {
  if (position <= 0 || std::cmp_greater(position, text_.size())) return;
  ends_.push_back({owner.task, std::uint64_t{owner.reverse} << 63 | position, distance});
}

void SiteFinder::judge(EndRange wanted) {
  align_waiting();
  for (auto next = ends_.begin(); next != ends_.end();) {
    auto at = next;
    next = std::find_if(at, ends_.end(), [&](const End& end) { return end.task != at->task; });
    std::sort(at, next, [](const End& a, const End& b) {
      return std::tie(a.place, a.distance) < std::tie(b.place, b.distance);
    });
    const auto last =
        std::unique(at, next, [](const End& a, const End& b) { return a.place == b.place; });
    while (at != last && !at->task->finished()) {
      const Segment segment = text_.segment_from(at->position() - 1);
      if (at->position() <= segment.begin) {
        ++at;
        continue;
      }
      const auto first = at++;
      while (at != last && at->reverse() == first->reverse() && at->position() <= segment.end) ++at;
      judge_segment({first, at}, segment, wanted);
    }
  }
  ends_.clear();
}

// The bands know nothing of segments, flanks, a limit on indels, or letters that are not plain.
void SiteFinder::settle(End& end, Segment segment) {
  const Task& task = *end.task;
  const bool exact = text_.alphabet() == Alphabet::kDna && task.patterns[0].is_plain() &&
                     task.flanks == nullptr && task.indels >= task.most &&
                     end.position() - segment.begin >= task.length() + task.most;
  if (exact) return;
  tracer_.aim(task, end.reverse(), end.position(), segment);
  end.distance = tracer_.distance(end.distance, task.most);
}

std::span<const Alignment> SiteFinder::trace_minima(std::span<const End> ends, Segment segment) {
  const Task& task = *ends[0].task;
  std::size_t count = 0;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const End& end = ends[i];
    const auto is_lower = [&](std::size_t other) {
      return other < ends.size() && ends[other].place - end.place == other - i &&
             ends[other].distance < end.distance;
    };
    if (end.distance > task.most || is_lower(i - 1) || is_lower(i + 1)) continue;
    tracer_.aim(task, end.reverse(), end.position(), segment);
    if (tracer_.distance(end.distance, task.most) > task.most) continue;
    if (minima_.size() == count) minima_.emplace_back();
    tracer_.write(minima_[count++]);
  }
  return std::span(minima_).first(count);
}

bool SiteFinder::outranks(const Task& task, const Alignment& one, const Alignment& other,
                          Segment segment) {
  if (rank_of(task, one) >= rank_of(task, other) || !one.shares_a_pair(other)) return false;
  for (auto end = std::min(one.end, other.end) + 1; end < std::max(one.end, other.end); ++end) {
    tracer_.aim(task, one.reverse, end, segment);
    if (tracer_.distance(0, task.k) > task.k) return false;
  }
  return true;
}

void SiteFinder::judge_segment(std::span<End> ends, Segment segment, EndRange wanted) {
  Task& task = *ends[0].task;
  for (End& end : ends) settle(end, segment);
  const std::span<const Alignment> minima = trace_minima(ends, segment);
  const std::uint64_t reach = 2 * task.most_shift();
  std::size_t first = 0;
  for (const Alignment& one : minima) {
    if (std::cmp_less(one.end, wanted.begin) || std::cmp_greater_equal(one.end, wanted.end))
      continue;
    while (minima[first].end + reach < one.end) ++first;
    bool beaten = false;
    for (auto i = first; i < minima.size() && minima[i].end <= one.end + reach && !beaten; ++i) {
      beaten = outranks(task, minima[i], one, segment);
    }
    if (!beaten) task.selector.add(hit_of(task, one), {});
  }
}

void SiteFinder::describe(const Task& task, Hit hit, Alignment& alignment) {
  tracer_.aim(task, hit.reverse(), hit.position() + task.length() + hit.stretch(),
              text_.segment_from(hit.position()));
  [[maybe_unused]] const int distance = tracer_.distance(hit.mismatches(), hit.mismatches());
  assert(distance == hit.mismatches());
  tracer_.write(alignment);
}

}  // namespace kerrata

// The verifier's half for tasks with indels: turns diagonals into hits.
//
// Let d(e) be the least distance of the pattern to a piece of the text that ends at e. A site is a
// run of e with d(e) <= k. Wherever d has a local minimum, the tracer's alignment is a hit, unless
// it shares a pair of letters with a better one of its site. So each site has a hit of its least
// distance, a tandem repeat has one for each copy, and a hit depends only on the text near it and
// on the hits that are no worse. That lets a search go a few strata, or a stretch of text, at a
// time.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "stages/query/gaps/bands.hpp"
#include "stages/query/gaps/tracer.hpp"

namespace kerrata {

// The ends of the hits that are wanted.
struct EndRange {
  std::int64_t begin = 0;
  std::int64_t end = std::numeric_limits<std::int64_t>::max();
};

class SiteFinder {
 public:
  // To judge a hit, every alignment must be offered that touches a diagonal this near to its own.
  static int context(const Task& task) { return 3 * task.most_shift() + 1; }

  explicit SiteFinder(const TextView& text) : text_(text), tracer_(text) {}

  void clear();
  // Offers the alignments that touch a diagonal from `first` to `last`, once or more. A task's
  // offers must follow each other.
  void add(Task& task, bool reverse, std::int64_t first, std::int64_t last);
  // Gives the hits among all offers to their selectors, and forgets the offers.
  void judge(EndRange wanted);

  void describe(const Task& task, Hit hit, Alignment& alignment);

 private:
  static constexpr std::size_t kMostWaiting = 128;

  struct Owner {
    Task* task;
    bool reverse;
  };
  struct End {
    Task* task;
    std::uint64_t place;  // | reverse: 1 | position: 63 |
    int distance;         // a lower bound until it is settled

    bool reverse() const { return place >> 63; }
    std::uint64_t position() const { return place << 1 >> 1; }
  };

  void align_waiting();
  void note_end(Owner owner, std::int64_t position, int distance);
  void judge_segment(std::span<End> ends, Segment segment, EndRange wanted);
  void settle(End& end, Segment segment);
  std::span<const Alignment> trace_minima(std::span<const End> ends, Segment segment);
  bool outranks(const Task& task, const Alignment& one, const Alignment& other, Segment segment);

  TextView text_;
  Tracer tracer_;
  std::size_t count_ = 0;
  std::array<Band, kMostWaiting> bands_;
  std::array<Owner, kMostWaiting> owners_;
  std::vector<End> ends_;
  std::vector<Alignment> minima_;
};

}  // namespace kerrata

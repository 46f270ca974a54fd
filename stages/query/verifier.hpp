// The one verifier. Every method offers it candidates, which wait while their text arrives from
// memory. Those that prove to be hits go to their tasks' selectors.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "stages/query/gaps/site_finder.hpp"
#include "stages/query/hamming.hpp"
#include "stages/query/lottery.hpp"
#include "stages/query/mismatch_finder.hpp"

namespace kerrata {

struct Candidate {
  Task* task;
  std::uint64_t position;  // of the pattern; any number at all
  bool reverse;
  std::uint8_t fewest = 0;  // mismatches of any hit that it owns
  std::uint32_t route = 0;  // this and `step` are the source's own
  std::uint32_t step = 0;
};

// Where a candidate differs from its strand's pattern: the plain letters in order, then the open
// ones. Unknown letters count as the bases that they are packed as.
struct Mismatches {
  std::array<std::uint32_t, kMaxMismatches + 1> offsets;
  int plain;
  int all;
};

// A source may offer a place many times, but owns each hit in exactly one of them. So no list of
// hits is kept to remove repeats, and a draw among candidates is a fair draw among hits.
class CandidateSource {
 public:
  virtual ~CandidateSource() = default;
  virtual bool owns(const Candidate&, Mismatches&) const { return true; }
};

inline const CandidateSource kEachPlaceOnce;

// One for each thread.
class Verifier {
 public:
  Verifier(const StageSet& stages, const Switches& switches)
      : text_(stages["text"]), finders_{{{stages, switches}, {stages, switches}}}, sites_(text_) {}

  // Starts afresh, even after an exception.
  void listen_to(const CandidateSource& source);

  void add(const Candidate& candidate) {
    const Task& task = *candidate.task;
    if (!fits(candidate)) return;
    const Pattern& pattern = task.patterns[candidate.reverse];
    text_.prefetch(candidate.position);
    text_.prefetch(candidate.position + last_loaded_letter(task.length()));
    comparisons_[count_] = {pattern.words(), pattern.plain_marks(), candidate.position};
    waiting_[count_] = {candidate, lottery_.lot()};
    longest_ = std::max(longest_, task.length());
    if (++count_ == kMostWaiting) verify();
  }

  // Takes a range of index entries, of which visit(begin, end) offers the candidates; see
  // RangeVisit. It may be called for some entries twice and for others never, until close().
  template <class Visit>
  void add_range(Task& task, std::uint64_t entries, const Visit& visit) {
    if (!Lottery::takes(task, entries)) return sweep(task, entries, visit);
    lottery_.enter(entries, visit);
    if (lottery_.full()) close(task);
  }
  // Must follow a task's ranges, before anything of another task is added.
  void close(Task& task) {
    if (!lottery_.empty()) lottery_.hold(task, [this] { verify(); });
  }

  // Checks all that wait. The source's routes must last until then.
  void verify();

  // A task with indels has no single place to offer, only diagonals; see SiteFinder.
  void add_diagonals(Task& task, bool reverse, std::int64_t first, std::int64_t last) {
    sites_.add(task, reverse, first, last);
  }
  void judge_sites(EndRange wanted = {}) { sites_.judge(wanted); }

  // Writes the alignment of a hit that it has verified.
  void describe(const Task& task, Hit hit, Alignment& alignment) {
    if (hit.gapped()) return sites_.describe(task, hit, alignment);
    alignment.assign(hit, task.length() + task.tail());
  }

  // Whether the place is close enough to be a hit, for a method that is choosing its way.
  bool is_near(const Candidate& candidate) const;

 private:
  static constexpr std::size_t kMostWaiting = 256;

  struct Waiting {
    Candidate candidate;
    Lot lot;
  };

  bool fits(const Candidate& candidate) const {
    assert(candidate.task->length() <= text_.size());
    return candidate.position <= text_.size() - candidate.task->length() &&
           candidate.task->wants(candidate.reverse);
  }
  bool has_room(const Candidate& candidate) const;
  void check(const Waiting& waiting, int enough);
  void check_whole_read(const Waiting& waiting, int stratum);
  int find_plain(const Candidate& candidate, int enough, std::uint32_t* offsets);

  TextView text_;
  const CandidateSource* source_ = nullptr;
  std::array<MismatchFinder, 2> finders_;  // by strand
  const Task* finders_task_ = nullptr;
  SiteFinder sites_;
  Lottery lottery_;
  std::size_t count_ = 0;
  std::uint32_t longest_ = 0;  // of the waiting patterns
  std::array<Comparison, kMostWaiting> comparisons_;
  std::array<Waiting, kMostWaiting> waiting_;
};

}  // namespace kerrata

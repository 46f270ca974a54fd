// The one verifier. Every method offers it candidates, which wait to have their text fetched
// together. Those that prove to be hits go to their tasks' selectors.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "stages/query/gaps/site_finder.hpp"
#include "stages/query/hamming.hpp"
#include "stages/query/lottery.hpp"
#include "stages/query/mismatch_finder.hpp"
#include "stages/query/place_set.hpp"
#include "stages/text/interval_cache.hpp"

namespace kerrata {

struct Candidate {
  Task* task;
  std::uint64_t position;  // of the pattern; any number at all
  bool reverse;
  std::uint8_t fewest = 0;  // mismatches of any hit that it owns
  std::uint32_t route = 0;  // this and `step` are the source's own
  std::uint32_t step = 0;

  std::uint64_t place() const { return 2 * position + reverse; }
};

// Where a candidate differs from its strand's pattern: the plain letters in order, then the open
// ones. Unknown letters count as the bases that they are packed as.
struct Mismatches {
  std::array<std::uint32_t, kMaxMismatches + 1> offsets;
  int plain;
  int all;
};

// A source may offer a place many times, but owns each hit in exactly one of them. So a draw among
// candidates is a fair draw among hits, and no list of all hits is needed to remove repeats.
class CandidateSource {
 public:
  enum class Offers : std::uint8_t { kEachPlaceOnce, kTaskByTask, kInAnyOrder };

  explicit CandidateSource(Offers offers = Offers::kInAnyOrder) : offers_(offers) {}
  virtual ~CandidateSource() = default;

  Offers offers() const { return offers_; }
  virtual bool owns(const Candidate&, Mismatches&) const { return true; }

 private:
  Offers offers_;
};

inline const CandidateSource kEachPlaceOnce(CandidateSource::Offers::kEachPlaceOnce);

// One for each thread.
class Verifier {
 public:
  Verifier(const StageSet& stages, const Switches& switches)
      : text_(stages["text"]),
        intervals_(text_),
        finders_{{{stages, switches}, {stages, switches}}},
        sites_(text_),
        most_noted_(switches.noted_places) {}

  // Starts afresh, even after an exception.
  void listen_to(const CandidateSource& source);

  // A task's first offers are noted. Of those of one place the first counts, whichever would own
  // it.
  [[gnu::always_inline]] void add(const Candidate& candidate) {
    const Task& task = *candidate.task;
    if (!fits(candidate)) return;
    if (&task != task_) turn_to(task);
    const Pattern& pattern = task.patterns[candidate.reverse];
    const std::size_t at = count_;
    const bool noted = to_note_ > 0;
    const bool repeats =
        noted & (candidate.place() == std::exchange(last_place_, candidate.place()));
    to_note_ -= noted;
    comparisons_[at] = {pattern.words(), pattern.plain_marks(), candidate.position};
    waiting_[at] = {candidate, lottery_.lot(), noted};
    if ((count_ = at + !repeats) == kMostWaiting) verify();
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
    if (!lottery_.empty()) hold_lottery(task);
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
    bool noted;
  };

  bool fits(const Candidate& candidate) const {
    assert(candidate.task->length() <= text_.size());
    return candidate.position <= text_.size() - candidate.task->length() &&
           candidate.task->wants(candidate.reverse);
  }
  void turn_to(const Task& task) {
    task_ = &task;
    longest_ = std::max(longest_, task.length());
    to_note_ = offers_ == CandidateSource::Offers::kTaskByTask ? most_noted_ : 0;
    last_place_ = ~std::uint64_t{0};
  }
  void hold_lottery(Task& task);
  bool is_repeat(const Waiting& waiting);
  bool has_room(const Candidate& candidate);
  int count_if_owned(const Candidate& candidate, bool sole, int enough);
  void check(const Waiting& waiting, int counted);
  void check_whole_read(const Waiting& waiting, int stratum);
  int find_plain(const Candidate& candidate, int enough, std::uint32_t* offsets);

  TextView text_;
  IntervalCache intervals_;
  const CandidateSource* source_ = nullptr;
  std::array<MismatchFinder, 2> finders_;  // by strand
  const Task* finders_task_ = nullptr;
  SiteFinder sites_;
  Lottery lottery_;
  std::size_t most_noted_;
  CandidateSource::Offers offers_{};
  const Task* task_ = nullptr;  // of the last candidate
  std::size_t to_note_ = 0;     // of its further offers
  std::uint64_t last_place_ = 0;
  const Task* checked_task_ = nullptr;
  PlaceSet noted_;  // those of its noted places that passed the count
  std::size_t count_ = 0;
  std::uint32_t longest_ = 0;  // of the waiting patterns
  std::array<Comparison, kMostWaiting> comparisons_;
  std::array<Waiting, kMostWaiting> waiting_;
};

}  // namespace kerrata

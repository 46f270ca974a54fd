// The one selector. It takes the hits of a read, a pattern or a pair in any order, and chooses
// those that the goal asks for. Nothing else knows strata, limits or ties.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "stages/query/selection/lots.hpp"
#include "stages/query/selection/strata.hpp"

namespace kerrata {

// An Item has mismatches(), bits() and an order.
template <class Item>
class Selector {
 public:
  struct Entry {
    Item item;
    Lot lot;
  };
  using Consumer = std::function<void(const Verdict&, std::span<const Item>)>;

  // Unless hold() says otherwise, it holds this many chosen items in a batch, and so many more when
  // it is searched alone.
  static constexpr std::size_t kHeldInBatch = 1 << 15;
  static constexpr std::size_t kHeldAlone = 1 << 19;
  enum class Mode : std::uint8_t { kInBatch, kAlone, kStreaming };

  void hold(std::size_t in_batch) { in_batch_ = in_batch; }
  std::size_t held_in_batch() const { return in_batch_; }

  void reset(const Goal& goal, std::uint64_t seed, Mode mode = Mode::kInBatch) {
    strata_.reset(goal);
    seed_ = seed;
    mode_ = mode;
    capacity_ = mode == Mode::kInBatch ? in_batch_
                : mode == Mode::kAlone ? in_batch_ * (kHeldAlone / kHeldInBatch)
                                       : 1 << 11;
    // A stream comes in no order.
    if (goal.by_penalty && mode == Mode::kAlone) capacity_ = SIZE_MAX / 2;
    limited_ = goal.limited();
    overflowed_ = false;
    held_.clear();
    pruned_ = 0;
    forward_ = nullptr;
  }

  const Goal& goal() const { return strata_.goal(); }
  std::uint64_t seed() const { return seed_; }
  // Whether some hits may be left out. If not, their lots are not read.
  bool limited() const { return limited_; }
  int fewest() const { return strata_.fewest(); }
  int most() const { return strata_.most(); }
  bool finished() const { return strata_.finished(); }
  Verdict verdict() const { return strata_.verdict(); }

  // Takes each hit at most once.
  void add(Item item, Lot lot) {
    const int stratum = item.mismatches();
    if (stratum < fewest() || stratum > most()) return;
    strata_.count(stratum);
    if (overflowed_ || goal().count_only) return;
    held_.push_back({item, lot});
    if (held_.size() >= 2 * capacity_) make_room();
  }
  void add(Item item, Lot lot, std::uint32_t penalty) {
    if (goal().by_penalty) lot.least += kLotAPoint * static_cast<float>(penalty);
    add(item, lot);
  }

  // For a goal with no limits that only counts: takes hits whose strata are not known.
  void add_count(std::uint64_t hits) {
    assert(goal().count_only && !limited_);
    strata_.count(fewest(), hits);
  }

  // How many more hits of fewest() mismatches it takes to lower the bar.
  std::uint64_t still_needed() const {
    if (finished()) return 0;
    const std::uint64_t seen = strata_.quota(fewest()).seen;
    return overflowed_ ? kNoLimit : seen - std::min(seen, strata_.counted(fewest()));
  }
  // No hit whose lot is this or more can change the outcome.
  double bar() {
    if (finished()) return 0;
    return still_needed() > 0 ? kAnyLot : chosen().back().lot.least;
  }
  // In no order: the items chosen so far, and perhaps some that have since lost.
  std::span<const Entry> held() const { return held_; }
  // The items chosen so far, by stratum and lot, which is exact. It must not have overflowed.
  std::span<const Entry> chosen() {
    assert(!overflowed_);
    if (pruned_ != held_.size()) prune();
    return held_;
  }

  // See Strata.
  void settle_below(int stratum) { strata_.settle_below(stratum); }
  void start_rounds(int unavoidable) { strata_.start_rounds(unavoidable); }
  bool next_round() { return !(overflowed_ && mode_ != Mode::kAlone) && strata_.next_round(); }
  // If it may at the start of a round, it may until the end.
  bool may_undo() const { return mode_ == Mode::kInBatch; }
  void undo_round(bool split = false) {
    assert(may_undo());
    if (overflowed_) return;  // it will be searched again
    std::erase_if(held_, [&](const Entry& entry) { return entry.item.mismatches() >= fewest(); });
    pruned_ = 0;
    strata_.undo_round(split);
  }
  // To rule out a better hit, a round of several strata must check all its candidates. If they are
  // many beside the limit, this gives it up for rounds of one stratum, and returns true.
  bool split_if_crowded(std::uint64_t candidates) {
    constexpr std::uint64_t kCrowd = 256;
    const bool few_wanted = goal().best_only || goal().max_hits < candidates / 8;
    if (candidates < kCrowd || !few_wanted || most() <= fewest() || !may_undo()) return false;
    undo_round(true);
    return true;
  }

  // Ends the search. Passes on the chosen items in one piece or more: the primary one, then the
  // others by stratum. Those too many to hold are found again by search_again().
  void deliver(const std::function<void()>& search_again, std::vector<Item>& buffer,
               const Consumer& consumer) {
    if (overflowed_ && mode_ != Mode::kAlone) {
      reset(Goal(goal()), seed_, Mode::kAlone);
      search_again();
    }
    const Verdict outcome = verdict();
    buffer.clear();
    if (overflowed_ && outcome.chosen > 0) {
      stream(search_again, buffer, consumer);
    } else {
      if (outcome.chosen > 0 && !goal().count_only) rank(outcome, buffer);
      consumer(outcome, buffer);
    }
    if (held_.capacity() > 2 * in_batch_) held_ = std::vector<Entry>();
  }

 private:
  void prune() {
    for (Entry& entry : held_) {
      if (std::exchange(entry.lot.exact, true)) continue;
      entry.lot.least += static_cast<float>(fresh_lot(random_bits(seed_, entry.item.bits())));
    }
    const auto wins = [](const Entry& a, const Entry& b) {
      if (a.item.mismatches() != b.item.mismatches())
        return a.item.mismatches() < b.item.mismatches();
      return a.lot.least != b.lot.least ? a.lot.least < b.lot.least : a.item < b.item;
    };
    pruned_ = std::min<std::uint64_t>(held_.size(), strata_.chosen());
    std::nth_element(held_.begin(), held_.begin() + pruned_, held_.end(), wins);
    held_.resize(pruned_);
    std::sort(held_.begin(), held_.end(), wins);
  }

  void make_room() {
    if (forward_ != nullptr) return (*forward_)();
    if (limited_) prune();
    if (held_.size() <= capacity_) return;
    overflowed_ = true;
    held_.clear();
    if (mode_ != Mode::kAlone) strata_.close();
  }

  // Where all that are held are chosen, no lots are needed, and a stable counting sort does.
  void rank(const Verdict& outcome, std::vector<Item>& ranked) {
    if (held_.size() == 1) return ranked.push_back(held_[0].item);
    if (goal().by_penalty || (limited_ && held_.size() > outcome.chosen)) {
      for (const Entry& entry : chosen()) ranked.push_back(entry.item);
      return;
    }
    std::array<std::size_t, 2 * kMaxMismatches + 2> next;
    std::fill_n(next.begin(), goal().most + 2, 0);
    for (const Entry& entry : held_) ++next[entry.item.mismatches() + 1];
    std::partial_sum(next.begin(), next.begin() + goal().most + 2, next.begin());
    ranked.resize(held_.size());
    for (const Entry& entry : held_) ranked[next[entry.item.mismatches()]++] = entry.item;
    std::swap(ranked[0], ranked[primary_among(next[ranked[0].mismatches()])]);
  }

  std::uint64_t primary_among(std::uint64_t ties) const { return random_bits(seed_, ties) % ties; }

  // Searches once for the primary item, then once for each stratum that is written.
  void stream(const std::function<void()>& search_again, std::vector<Item>& buffer,
              const Consumer& consumer) {
    const Strata counts = strata_;
    const Verdict outcome = verdict();
    const auto for_each_in = [&](int stratum, auto take) {
      const std::function<void()> pass_on = [&] {
        for (const Entry& entry : held_) take(entry.item);
        held_.clear();
        if (!buffer.empty()) consumer(outcome, buffer);
        buffer.clear();
      };
      reset({.fewest = stratum, .most = stratum}, seed_, Mode::kStreaming);
      forward_ = &pass_on;
      search_again();
      pass_on();
      forward_ = nullptr;
    };
    int stratum = 0;
    while (counts.counted(stratum) == 0) ++stratum;
    Item primary{};
    std::uint64_t before_primary = primary_among(counts.counted(stratum));
    for_each_in(stratum, [&](Item item) {
      if (before_primary-- == 0) buffer.push_back(primary = item);
    });
    for (std::uint64_t left = outcome.chosen - 1; left > 0; ++stratum) {
      if (counts.counted(stratum) == 0) continue;
      for_each_in(stratum, [&](Item item) {
        if (left == 0 || item == primary) return;
        buffer.push_back(item);
        --left;
      });
    }
  }

  Strata strata_;
  std::uint64_t seed_ = 0;
  std::size_t in_batch_ = kHeldInBatch;
  Mode mode_ = Mode::kInBatch;
  std::size_t capacity_ = 0;
  bool limited_ = false;
  bool overflowed_ = false;  // more are chosen than it may hold, so it only counts
  std::vector<Entry> held_;
  std::size_t pruned_ = 0;                          // the size of held_ after the last prune()
  const std::function<void()>* forward_ = nullptr;  // while streaming, empties held_
};

}  // namespace kerrata

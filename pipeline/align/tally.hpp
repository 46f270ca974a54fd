// Counts a read's hits, or its proper pairs, as they are found in any order, and holds them while
// they fit.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "io/limits.hpp"
#include "pipeline/align/reporting.hpp"

namespace kerrata {

// An Item has mismatches() and ==.
template <class Item>
class Tally {
 public:
  using Consumer = std::function<void(std::span<const Item>)>;

  explicit Tally(std::size_t most_held = std::size_t{1} << 20) : most_held_(most_held) {}

  // Here Goal::mismatches bounds an item's total.
  void reset(const Goal& goal) {
    std::fill_n(counts_.begin(), goal_.mismatches + 1, 0);
    goal_ = goal;
    fewest_ = 0;
    most_ = goal.mismatches;
    best_ = most_ + 1;
    found_ = 0;
    held_.clear();
  }

  // Only items of fewest() to most() mismatches can still change the output.
  int fewest() const { return fewest_; }
  int most() const { return most_; }

  void add(Item item) {
    const int stratum = item.mismatches();
    if (stratum < fewest_ || stratum > most_) return;
    if (consumer_ != nullptr) return forward(item);
    if (stratum < best_ && goal_.best_stratum_only) {
      reset(goal_);
      most_ = stratum;
    }
    best_ = std::min(best_, stratum);
    ++counts_[stratum];
    if (++found_ <= most_held_) held_.push_back(item);
  }

  // Lowers most() if the goal's limit is reached. add() leaves that to the caller, who can then
  // finish a group of items of which none should be favoured.
  void apply_limit() {
    if (found_ < goal_.limit || consumer_ != nullptr) return;
    int stratum = 0;
    for (std::uint64_t sum = counts_[0]; goal_.ranked && sum < goal_.limit;)
      sum += counts_[++stratum];
    most_ = std::min(most_, stratum - 1);
  }

  bool empty() const { return found_ == 0; }
  int best() const { return best_; }
  bool holds_all() const { return found_ <= most_held_; }

  // Writes what `reporting` chooses. Unless holds_all(), find(*this) must add the items again.
  template <class Find, class Writer>
  void write(const Reporting& reporting, std::uint64_t seed, Find find, Writer& writer) {
    const Choice choice = reporting.choose(found_, empty() ? 0 : counts_[best_], seed);
    if (choice.records == 0 || holds_all()) return writer.write(ranked(), choice);
    Item primary{};
    std::uint64_t passed = 0;
    visit(best_, find, [&](std::span<const Item> piece) {
      if (choice.primary - passed < piece.size()) primary = piece[choice.primary - passed];
      passed += piece.size();
    });
    writer.write_primary(primary, choice);
    std::uint64_t left = choice.records - 1;
    const auto write_some = [&](std::span<const Item> items) {
      items = items.first(std::min<std::uint64_t>(left, items.size()));
      writer.write_secondaries(items);
      left -= items.size();
    };
    for (int stratum = best_; stratum <= goal_.mismatches && left > 0; ++stratum) {
      if (counts_[stratum] == 0) continue;
      visit(stratum, find, [&](std::span<const Item> piece) {
        const std::size_t at = std::find(piece.begin(), piece.end(), primary) - piece.begin();
        write_some(piece.first(at));
        if (at < piece.size()) write_some(piece.subspan(at + 1));
      });
    }
  }

 private:
  using Counts = std::array<std::uint64_t, 2 * kMaxMismatches + 1>;

  // The held items, fewest mismatches first and otherwise as they came.
  std::span<const Item> ranked() {
    if (empty() || !holds_all() || counts_[best_] == found_) return held_;
    Counts next;
    next[0] = 0;
    for (int stratum = 1; stratum <= goal_.mismatches; ++stratum) {
      next[stratum] = next[stratum - 1] + counts_[stratum - 1];
    }
    ranked_.resize(held_.size());
    for (const Item item : held_) ranked_[next[item.mismatches()]++] = item;
    return ranked_;
  }

  template <class Find>
  void visit(int stratum, Find& find, const Consumer& consumer) {
    fewest_ = most_ = stratum;
    held_.clear();
    consumer_ = &consumer;
    find(*this);
    consumer(held_);
    consumer_ = nullptr;
  }

  void forward(Item item) {
    constexpr std::size_t kPiece = 1 << 12;
    held_.push_back(item);
    if (held_.size() < kPiece) return;
    (*consumer_)(held_);
    held_.clear();
  }

  std::size_t most_held_;
  Goal goal_;
  int fewest_ = 0;
  int most_ = 0;
  int best_ = 0;
  std::uint64_t found_ = 0;
  Counts counts_{};
  std::vector<Item> held_;
  std::vector<Item> ranked_;
  const Consumer* consumer_ = nullptr;
};

}  // namespace kerrata

// Lets a task that wants few hits skip most of a large repeat, and still choose fairly.
//
// The task's large ranges of entries are gathered and drawn from together, in the order of their
// lots, until no later lot can win. Where hits prove rare, the rest is swept instead.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "stages/query/task.hpp"

namespace kerrata {

// Offers the candidates among entries [begin, end) of a range, which are kMostVisited at most.
using RangeVisit = std::function<void(std::uint64_t begin, std::uint64_t end)>;
inline constexpr std::uint64_t kMostVisited = 1 << 10;

template <class Visit>
void sweep(const Task& task, std::uint64_t entries, const Visit& visit) {
  for (std::uint64_t at = 0; at < entries && !task.finished(); at += kMostVisited) {
    visit(at, std::min(entries, at + kMostVisited));
  }
}

class Lottery {
 public:
  static bool takes(const Task& task, std::uint64_t entries) {
    return entries >= kLeastRange && task.selector.limited();
  }

  void clear();
  bool empty() const { return visits_.empty(); }
  bool full() const { return visits_.size() == kMostRanges; }
  void enter(std::uint64_t entries, RangeVisit visit);
  // Visits what the task needs of the ranges, and clears them. verify() checks what is waiting.
  void hold(Task& task, const std::function<void()>& verify);

  // Of a candidate that is offered now.
  Lot lot() const { return {static_cast<float>(now_), drawing_}; }
  // Whether a hit has not been drawn before. Ask once for each that is verified.
  bool is_new(Hit hit) { return now_ == 0 || note(hit); }

 private:
  static constexpr std::uint64_t kLeastRange = 16;
  static constexpr std::size_t kMostRanges = 1 << 12;

  bool note(Hit hit);
  bool draw(Task& task, const std::function<void()>& verify);

  std::vector<RangeVisit> visits_;
  std::vector<std::uint64_t> starts_{0};  // of each range among all entries, then their number
  bool drawing_ = false;
  double now_ = 0;
  std::vector<Hit> drawn_;  // sorted
};

}  // namespace kerrata

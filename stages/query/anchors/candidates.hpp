// Places that the anchors suggest, waiting for their text to arrive from memory.
//
// A place is a hit if it is within k mismatches, and is reported only if it came by the one route
// that its mismatches single out.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "stages/query/anchors/lookup.hpp"
#include "stages/query/anchors/periodic_seed.hpp"
#include "stages/query/hamming.hpp"
#include "stages/query/mismatch_finder.hpp"
#include "stages/query/shuffle.hpp"

namespace kerrata {

struct AnchorRoute {
  Lookup lookup;
  // For a periodic seed: which of its misperiods is the anchor, or their count for none.
  const PeriodicSeed* periodic = nullptr;
  std::uint8_t misperiod = 0;
  // The side whose tree gave the steps, and the depth of that tree.
  Side walked = kRight;
  std::uint8_t depth = 0;
  // How many mismatches the first `depth` letters of one side may have.
  Side counted = kRight;
  std::uint8_t fewest = 0;
  std::uint8_t most = kMaxMismatches;
};

class Candidates {
 public:
  Candidates(const StageSet& stages, const Switches& switches, const TreeWalker& walker)
      : text_(stages["text"]), walker_(walker), finders_{{stages, switches}, {stages, switches}} {}

  // Routes stay until forget_routes(), and what they point to until verify().
  std::uint32_t add_route(const AnchorRoute& route) {
    routes_.push_back(route);
    return routes_.size() - 1;
  }
  const AnchorRoute& route(std::uint32_t index) const { return routes_[index]; }
  void forget_routes() {
    routes_.clear();
    finders_task_ = nullptr;
  }

  void add(std::uint32_t route, Anchor anchor, std::uint32_t step = TreeWalker::kNoStep) {
    const Lookup& lookup = routes_[route].lookup;
    const std::uint64_t length = lookup.task->length();
    add(route, anchor.point - (anchor.backward ? length - lookup.offset : lookup.offset),
        lookup.reverse != anchor.backward, step);
  }
  void add(std::uint32_t route, std::uint64_t position, bool reverse, std::uint32_t step) {
    const Task& task = *routes_[route].lookup.task;
    if (position > text_.size() - task.length() || !task.wants(reverse)) return;
    const Pattern& pattern = task.patterns[reverse];
    text_.prefetch(position);
    text_.prefetch(position + std::min(task.length() + 32, kComparedLetters));
    comparisons_[count_] = {pattern.words(), pattern.plain_marks(), position};
    const std::uint8_t fewest = task.length() <= kComparedLetters ? routes_[route].lookup.rank : 0;
    waiting_[count_] = {route, step, fewest, static_cast<std::uint8_t>(task.most), reverse};
    if (++count_ == kMostWaiting) verify();
  }

  void verify();

  // Whether the task may stop before it has seen `count` places.
  static bool may_stop(const Task& task, std::uint64_t count) { return count > task.limit; }

  // Calls add_place(i) for up to `tries` of the i below `count`, shuffled by the task's seed,
  // until the task is full.
  template <class AddPlace>
  void sample(const Task& task, std::uint64_t count, std::uint64_t tries, AddPlace add_place) {
    Shuffle order(count, task.seed);
    tries = std::min(tries, count);
    for (verify(); tries > 0 && !task.full(); verify()) {
      for (std::uint64_t round = task.limit - task.hits.size() + 4; round > 0 && tries > 0;
           --round, --tries) {
        add_place(order.next());
      }
    }
  }

 private:
  static constexpr std::size_t kMostWaiting = 256;

  struct Waiting {
    std::uint32_t route;
    std::uint32_t step;
    std::uint8_t fewest;  // mismatches among the compared letters
    std::uint8_t most;
    bool reverse;
  };

  struct Place : Waiting {
    std::uint64_t position;
  };

  int find_mismatches(const Place& place, int compared, std::uint32_t* offsets);
  bool came_by_its_route(const Place& place, std::span<std::uint32_t> offsets) const;
  bool came_by_its_steps(const Place& place, std::span<const std::uint32_t> offsets) const;
  unsigned text_letter(const Place& place, std::uint32_t offset) const;

  TextView text_;
  const TreeWalker& walker_;
  MismatchFinder finders_[2];  // by strand
  const Task* finders_task_ = nullptr;
  std::vector<AnchorRoute> routes_;
  std::size_t count_ = 0;
  std::array<Comparison, kMostWaiting> comparisons_;
  std::array<Waiting, kMostWaiting> waiting_;
};

}  // namespace kerrata

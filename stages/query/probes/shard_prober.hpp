// Finds the leads that one shard has for batches of tasks.
#pragma once

#include <functional>

#include "stages/query/probes/prober.hpp"

namespace kerrata {

class ShardProber final : private ProbeListener {
 public:
  // In the whole text's positions. A diagonal may come more than once, and from two shards.
  using Consumer = std::function<void(const Task&, Diagonal)>;

  ShardProber(const StageSet& whole, const Shard& shard, const Switches& switches,
              WindowRule windows, Consumer consumer)
      : begin_(static_cast<std::int64_t>(shard.begin)),
        prober_(shard.stages, switches, {windows, whole.shard_overlap() + 1}),
        consumer_(std::move(consumer)) {
    prober_.listen(*this);
  }

  // The task must last until run(). One that is too short has no leads.
  void add(Task& task, Need need) {
    if (std::cmp_less_equal(task.length(), task.k)) return;
    prober_.add(task, need == kWindows ? need : static_cast<Need>(std::min<int>(need, task.k)));
  }
  void run() { prober_.run(); }

 private:
  void take(Task& task, std::span<const Diagonal> diagonals) override {
    for (const Diagonal one : diagonals) consumer_(task, {one.position() + begin_, one.reverse()});
  }

  std::int64_t begin_;
  Prober prober_;
  Consumer consumer_;
};

}  // namespace kerrata

#include "stages/query/searcher.hpp"

#include <algorithm>

#include "stages/query/suffix_array/range_counter.hpp"

namespace kerrata {

bool Searcher::count_without_listing(Task& task) const {
  const Goal& goal = task.selector.goal();
  if (!array_ || goal.limited() || goal.fewest > 0 || task.indels > 0 || task.flanks != nullptr ||
      task.read != nullptr) {
    return false;
  }
  task.most = goal.most;
  const std::optional<std::uint64_t> hits = count_by_ranges(*array_, task);
  if (!hits) return false;
  task.used(Structure::kSuffixArray);
  task.selector.add_count(*hits);
  return true;
}

void Searcher::search_in_rounds(std::span<Task* const> tasks) {
  active_.clear();
  for (Task* task : tasks) {
    const auto k = static_cast<std::uint32_t>(std::max(task->k, task->selector.goal().most));
    task->examined = task->lotteries = 0;
    task->structure = Structure::kNone;
    task->selector.start_rounds(static_cast<int>(task->patterns[0].unknown_offsets().size()));
    if (task->length() <= k) continue;
    if (!task->selector.goal().count_only || !count_without_listing(*task)) active_.push_back(task);
  }
  while (true) {
    std::erase_if(active_, [](Task* task) { return !task->selector.next_round(); });
    if (active_.empty()) return;
    for (Task* task : active_) task->most = task->selector.most();
    methods_.search(active_);
  }
}

void Searcher::search(std::span<Task* const> tasks) {
  search_in_rounds(tasks);
  for (const Task* task : tasks) counts_.add(task->structure, task->examined);
}

void Searcher::deliver_hits(Task& task, const Selector<Hit>::Consumer& consumer) {
  task.selector.deliver([&] { search_in_rounds(std::array{&task}); }, chosen_, consumer);
}

void Searcher::deliver(Task& task, const AlignmentConsumer<Alignment>& consumer) {
  const auto convert = [&](const Verdict& verdict, std::span<const Hit> hits) {
    pass_on(verdict, hits, alignments_, consumer,
            [&](Hit hit, Alignment& alignment) { describe(task, hit, alignment); });
  };
  deliver_hits(task, std::cref(convert));
}

}  // namespace kerrata

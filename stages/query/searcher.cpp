#include "stages/query/searcher.hpp"

#include <algorithm>

namespace kerrata {

void Searcher::search_in_rounds(std::span<Task* const> tasks) {
  active_.clear();
  for (Task* task : tasks) {
    const auto k = static_cast<std::uint32_t>(task->selector.goal().most);
    task->examined = task->lotteries = 0;
    task->structure = Structure::kNone;
    task->selector.start_rounds(static_cast<int>(task->patterns[0].unknown_offsets().size()));
    if (task->length() > k && task->length() <= text_.size()) active_.push_back(task);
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
  const std::uint32_t length = task.length();
  const Cigar whole(length);
  const auto convert = [&](const Verdict& verdict, std::span<const Hit> hits) {
    pass_on(verdict, hits, alignments_, consumer,
            [&](Hit hit, Alignment& alignment) { alignment.assign(hit, length, whole); });
  };
  deliver_hits(task, std::cref(convert));
}

}  // namespace kerrata

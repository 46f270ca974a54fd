#include "stages/query/pairs/pair_searcher.hpp"

#include <algorithm>

namespace kerrata {
namespace {

constexpr std::uint64_t kMostScanned = 16 << 10;  // positions, in the windows of one search's hits
constexpr std::uint64_t kMostListedUnderLimits = 128;

}  // namespace

void PairSearcher::start(PairTask& pair) const {
  const bool has_room = pair.widest_window(partners_.rule()) > 0;
  for (PairTask::Mate& mate : pair.mates) {
    mate.strands = mate.task->strands;
    mate.floor = 0;
    mate.paired = mate.listed = -1;
    mate.crowded = false;
    mate.hits.clear();
    if (std::cmp_less_equal(mate.task->length(), mate.k())) mate.floor = mate.k() + 1;
    if (mate.floor > mate.k() || !has_room) pair.selector.settle_below(pair.most() + 1);
  }
}

// Aims the task of the mate that is behind, unless the pair is done or both mates are crowded.
std::optional<PairSearcher::Turn> PairSearcher::next_turn(PairTask& pair) const {
  const auto& [first, second] = pair.mates;
  if (pair.selector.finished() || (first.crowded && second.crowded)) return std::nullopt;
  const int number = first.crowded || (!second.crowded && second.paired < first.paired);
  const PairTask::Mate& mate = pair.mates[number];

  const Goal& wanted = pair.selector.goal();
  Goal goal{.fewest = mate.paired + 1};
  goal.most = std::min(mate.k(), pair.most_beside(pair.mates[1 - number].paired + 1));
  if (wanted.best_only) goal.most = std::min(goal.most, std::max(1, 2 * goal.fewest - 1));
  goal.drop_above = wanted.limited() ? kMostListedUnderLimits : mate.task->selector.held_in_batch();
  mate.task->strands = mate.strands;
  mate.task->selector.reset(goal, ~pair.selector.seed());
  return Turn{&pair, number};
}

void PairSearcher::scan_windows(Turn turn) {
  PairTask& pair = *turn.pair;
  PairTask::Mate& mate = pair.mates[turn.mate];
  const int other_paired = pair.mates[1 - turn.mate].paired;
  const Selector<Hit>& found = mate.task->selector;
  const int last = found.goal().most;
  const bool dropped = found.verdict().dropped;
  const std::uint64_t width = pair.widest_window(partners_.rule());
  mate.crowded =
      dropped || found.held().size() * std::max<std::uint64_t>(width, 512) > kMostScanned;
  mate.seen = {};
  for (const auto& hit : found.held()) mate.seen[hit.item.reverse()] = true;
  if (dropped) return;
  if (mate.crowded) {
    for (const auto& hit : found.held()) mate.hits.push_back(hit.item);
    mate.listed = last;
    return;
  }
  if (found.held().empty() && mate.floor > mate.paired) mate.floor = last + 1;
  partners_.turn_to(pair);
  for (const auto& hit : found.held()) {
    partners_.scan(turn.mate, hit.item, other_paired + 1, pair.mates[1 - turn.mate].k());
  }
  mate.paired = last;
  pair.selector.settle_below(last == mate.k() ? pair.most() + 1
                                              : pair.stratum(last + 1, other_paired + 1));
}

void PairSearcher::search(std::span<PairTask* const> pairs) {
  constexpr std::size_t kAhead = 4;
  for (PairTask* pair : pairs) start(*pair);
  do {
    turns_.clear();
    tasks_.clear();
    for (PairTask* pair : pairs) {
      const std::optional<Turn> turn = next_turn(*pair);
      if (!turn) continue;
      turns_.push_back(*turn);
      tasks_.push_back(pair->mates[turn->mate].task);
    }
    searcher_.search(tasks_);
    for (std::size_t i = 0; i < turns_.size(); ++i) {
      const std::size_t ahead = std::min(i + kAhead, turns_.size() - 1);
      if (const auto hits = tasks_[ahead]->selector.held(); !hits.empty()) {
        partners_.prefetch(*turns_[ahead].pair, turns_[ahead].mate, hits[0].item);
      }
      scan_windows(turns_[i]);
    }
  } while (!turns_.empty());

  for (PairTask* pair : pairs) {
    if (!pair->selector.finished()) crowds_.join(*pair);
    for (const PairTask::Mate& mate : pair->mates) mate.task->strands = mate.strands;
  }
}

void PairSearcher::deliver(PairTask& pair, const AlignmentConsumer<AlignmentPair>& consumer) {
  const auto convert = [&](const Verdict& verdict, std::span<const PairHit> hits) {
    pass_on(verdict, hits, alignments_, consumer, [&](PairHit hit, AlignmentPair& both) {
      for (const int mate : {0, 1}) {
        searcher_.describe(*pair.mates[mate].task, hit.mates[mate], both[mate]);
      }
    });
  };
  pair.selector.deliver([&] { search(std::array{&pair}); }, chosen_, std::cref(convert));
}

}  // namespace kerrata

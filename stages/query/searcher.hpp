// Takes batches of tasks through the query stage: methods, the verifier, and their selectors.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "stages/query/method_choice.hpp"
#include "stages/query/selection/alignment.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

// Called once or more for a read. The first alignment of the first call is the primary one.
template <class Chosen>
using AlignmentConsumer = std::function<void(const Verdict&, std::span<const Chosen>)>;

// Passes on hits as alignments, as many at a time as `buffer` holds.
template <class Item, class Chosen, class Convert>
void pass_on(const Verdict& verdict, std::span<const Item> hits, std::vector<Chosen>& buffer,
             const AlignmentConsumer<Chosen>& consumer, Convert convert) {
  do {
    const std::size_t count = std::min(hits.size(), buffer.size());
    for (std::size_t i = 0; i < count; ++i) convert(hits[i], buffer[i]);
    consumer(verdict, {buffer.data(), count});
    hits = hits.subspan(count);
  } while (!hits.empty());
}

// One for each thread.
class Searcher {
 public:
  // So many tasks hide each other's waits for memory.
  static constexpr std::size_t kBatch = 64;

  explicit Searcher(const StageSet& stages, const Switches& switches = {})
      : verifier_(stages, switches), methods_(stages, switches, verifier_) {
    if (stages.shards().empty()) array_.emplace(stages);
  }
  Searcher(const Searcher&) = delete;

  // A pattern of Goal::most letters or fewer has no hits. What a task's selector chooses depends on
  // the task and the index alone.
  void search(std::span<Task* const> tasks);
  void search(Task& task) { search(std::array{&task}); }

  // Passes on what a searched task's selector chose, in bounded pieces.
  void deliver(Task& task, const AlignmentConsumer<Alignment>& consumer);
  void deliver_hits(Task& task, const Selector<Hit>::Consumer& consumer);

  void describe(const Task& task, Hit hit, Alignment& alignment) {
    verifier_.describe(task, hit, alignment);
  }
  // The expected nanoseconds of a search for Task::most mismatches, not counting its hits.
  double cost(const Task& task) { return methods_.cost(task); }

  // Of every search() so far.
  const SearchCounts& counts() const { return counts_; }

 private:
  bool count_without_listing(Task& task) const;
  void search_in_rounds(std::span<Task* const> tasks);

  std::optional<SuffixArrayView> array_;
  Verifier verifier_;
  MethodChoice methods_;
  std::vector<Task*> active_;
  std::vector<Hit> chosen_;
  std::vector<Alignment> alignments_{256};
  SearchCounts counts_;
};

}  // namespace kerrata

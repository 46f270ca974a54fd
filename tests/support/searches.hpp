// Short ways to run a Searcher.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "stages/query/searcher.hpp"

namespace kerrata::test {

inline Task read_task(std::string_view read, const Goal& goal, std::uint64_t seed = 0,
                      Strands strands = Strands::kBoth) {
  Task task;
  task.assign_read(read, strands);
  task.k = goal.most;
  task.selector.reset(goal, seed);
  return task;
}

inline Task pattern_task(Alphabet alphabet, const Pattern& pattern, int k, Strands strands) {
  Task task;
  task.patterns[0] = pattern;
  if (alphabet == Alphabet::kDna) task.patterns[1].assign_reverse_complement(pattern);
  task.strands = alphabet == Alphabet::kDna ? strands : Strands::kForward;
  task.selector.reset({.most = k}, 0);
  return task;
}

inline std::vector<Hit> sorted(std::vector<Hit> hits) {
  std::sort(hits.begin(), hits.end());
  return hits;
}

// Searches the tasks as one batch, and returns what each one's selector chose, as it is delivered.
inline std::vector<std::vector<Hit>> chosen_for(Searcher& searcher, std::span<Task> tasks) {
  std::vector<Task*> batch;
  for (Task& task : tasks) {
    task.selector.reset(Goal(task.selector.goal()), task.selector.seed());
    batch.push_back(&task);
  }
  searcher.search(batch);
  std::vector<std::vector<Hit>> chosen(tasks.size());
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    searcher.deliver(tasks[i], [&](const Verdict&, std::span<const Alignment> alignments) {
      for (const Alignment& one : alignments) {
        chosen[i].emplace_back(one.begin, one.reverse, one.differences);
      }
    });
  }
  return chosen;
}

inline std::vector<Alignment> alignments_for(Searcher& searcher, Task& task) {
  std::vector<Alignment> all;
  searcher.deliver(task, [&](const Verdict&, std::span<const Alignment> some) {
    all.insert(all.end(), some.begin(), some.end());
  });
  return all;
}

inline std::vector<Hit> chosen_for(Searcher& searcher, Task task) {
  return chosen_for(searcher, {&task, 1})[0];
}

}  // namespace kerrata::test

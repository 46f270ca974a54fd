// Turns a read, under Bowtie's rules, into a task for the searcher.
#pragma once

#include <vector>

#include "pipeline/bowtie/options.hpp"
#include "stages/query/searcher.hpp"

namespace kerrata::bowtie {

// It must not move, since the task points to the read.
struct ReadTask {
  Task task;
  WeighedRead weighed;  // assigned only if qualities matter

  // Of the whole read.
  const Pattern& pattern(bool reverse) const {
    return task.read != nullptr ? weighed.pattern(reverse) : task.patterns[reverse];
  }
};

// One for each thread.
class TaskMaker {
 public:
  TaskMaker(const SearchRules& rules, Searcher& searcher) : rules_(rules), searcher_(searcher) {}

  // Sets all but the task's selector. The read has kLeastLength bases or more.
  void assign(const QueryRead& read, Strands strands, ReadTask& made);
  // The same, for the read's exact hits alone.
  static void assign_exact(const QueryRead& read, Strands strands, ReadTask& made);
  // Where any hit will do, Bowtie still writes an exact one if there is one. A search for the seed
  // does not tell those from the others, so it comes second.
  bool tries_exact_first(const QueryRead& read) const {
    return rules_.policy.takes_any_hit() && read.bases.size() > rules_.quality.seed_length;
  }

 private:
  bool whole_read_is_cheaper(const WeighedRead& read, int most);
  double cost(std::uint32_t length, int most);

  const SearchRules& rules_;
  Searcher& searcher_;
  std::vector<double> costs_;  // by length and mismatches; 0 until known
};

}  // namespace kerrata::bowtie

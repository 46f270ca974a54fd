// The planner's query-time half: sends each task to the cheapest structure that takes it.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "io/store/stage_files.hpp"
#include "stages/query/method.hpp"

namespace kerrata {

class MethodChoice {
 public:
  MethodChoice(const StageSet& stages, const Switches& switches, Verifier& verifier);

  // The least that a task with no indels is expected to cost.
  double cost(const Task& task) { return choices_[remembered_cheapest(task)].method->cost(task); }
  void search(std::span<Task* const> tasks);

 private:
  struct Choice {
    Structure structure;
    std::unique_ptr<Method> method;
    std::vector<Task*> tasks;
  };

  void search_with_gaps();
  // The cheapest of the first `count` choices.
  std::size_t cheapest(const Task& task, std::size_t count);
  std::size_t remembered_cheapest(const Task& task);

  // The suffix array, which takes everything, comes first. A declined task goes to an earlier one.
  std::vector<Choice> choices_;
  const StageSet& stages_;
  Switches switches_;
  Verifier& verifier_;
  std::uint64_t text_size_;
  std::unique_ptr<Method> gap_method_;  // made on first use, as it holds a searcher of its own
  std::vector<Task*> gapped_;
  std::vector<std::int8_t> remembered_;  // by length and k; -1 until known
  std::vector<Task*> declined_;
};

}  // namespace kerrata

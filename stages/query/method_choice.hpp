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

  void search(std::span<Task* const> tasks);

 private:
  struct Choice {
    Structure structure;
    std::unique_ptr<Method> method;
    std::vector<Task*> tasks;
  };

  // The cheapest of the first `count` choices.
  std::size_t cheapest(const Task& task, std::size_t count);
  std::size_t remembered_cheapest(const Task& task);

  // The suffix array, which takes everything, comes first. A declined task goes to an earlier one.
  std::vector<Choice> choices_;
  Structure forced_;
  std::vector<std::int8_t> remembered_;  // by length and k; -1 until known
  std::vector<Task*> declined_;
};

}  // namespace kerrata

// A way to find candidates in one structure of the index. Each thread has its own.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "stages/query/verifier.hpp"

namespace kerrata {

class Method {
 public:
  static constexpr double kCannot = std::numeric_limits<double>::infinity();

  virtual ~Method() = default;

  // The expected nanoseconds for the task, not counting its hits, or kCannot. Among tasks with no
  // open letters it depends on length() and `most` alone, so callers may remember it.
  virtual double cost(const Task& task) = 0;

  // Has the verifier check the candidates of a batch of tasks, for none of which cost() is kCannot.
  // A task's candidates, and their order, do not depend on the rest of the batch. Tasks that turn
  // out not to suit the structure are appended to `declined`, with no hits from it.
  virtual void search(std::span<Task* const> tasks, std::vector<Task*>& declined) = 0;
};

}  // namespace kerrata

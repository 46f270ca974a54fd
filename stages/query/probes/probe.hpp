// A piece of a pattern that is searched with no gaps, and what such a search is expected to cost.
#pragma once

#include <cstdint>
#include <vector>

#include "stages/query/searcher.hpp"

namespace kerrata {

struct Probe {
  std::uint32_t begin;  // in the pattern as given
  std::uint32_t end;
  int most;
  // If there are any, they are searched in place of [begin, end); see Pattern::assign_letters.
  std::vector<std::uint32_t> letters{};
};

class ProbePricer {
 public:
  ProbePricer(const TextView& text, Searcher& searcher) : text_(text), searcher_(searcher) {}

  // In nanoseconds, if each hit takes `per_hit` more.
  double cost(std::uint32_t length, int most, double per_hit);

 private:
  TextView text_;
  Searcher& searcher_;
  Task sample_;
};

}  // namespace kerrata

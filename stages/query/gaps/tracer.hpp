// Finds the alignment of a whole pattern that ends at a given place.
//
// It works leftwards by diagonal transitions: for each number of gaps, of differences and each
// diagonal, it keeps how far the pattern can be matched. So the first alignment that it completes
// has the fewest gaps, and each gap comes as late as it can, which is as far left.
#pragma once

#include <cstdint>
#include <vector>

#include "stages/query/selection/alignment.hpp"
#include "stages/query/task.hpp"

namespace kerrata {

class Tracer {
 public:
  explicit Tracer(const TextView& text) : text_(text) {}

  // Keeps to the segment of the letter before `end`, and to the task's indels and flanks.
  void aim(const Task& task, bool reverse, std::uint64_t end, Segment segment);
  // The least distance from `least` to `most`, or most + 1. No alignment may have less than
  // `least`.
  int distance(int least, int most);
  // Writes the alignment that the last distance() found.
  void write(Alignment& alignment) const;

 private:
  // `indels` stays 0 unless they are limited. `shift` is the letters deleted less those inserted.
  struct State {
    int gaps;
    int indels;
    int differences;
    int shift;
  };
  // Both count letters from the pattern's end.
  struct Cell {
    std::int32_t from = 0;    // where it went on after its last difference
    std::int32_t reach = -1;  // negative if the state cannot be
    std::int32_t gap = 0;     // that difference: 0 for a mismatch, else the change in `shift`
  };

  bool completes(int distance);
  void fill(State state);
  bool is_complete(State state) const;
  int most_shift(State state) const;
  std::size_t index_of(State state) const;
  Cell cell(State state) const;
  State before(State state, int gap) const;
  std::int32_t room(int shift) const;
  std::int32_t slide(std::int32_t from, int shift) const;

  TextView text_;
  const Task* task_ = nullptr;
  bool reverse_ = false;
  std::uint64_t end_ = 0;
  Segment segment_{};
  int distance_ = 0;
  int limit_ = 0;  // on indels, if it binds at this distance; else 0
  State last_{};
  std::vector<Cell> cells_;
};

}  // namespace kerrata

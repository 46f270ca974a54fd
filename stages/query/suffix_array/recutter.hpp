// Moves the cuts between exact pieces to where a pattern is rare.
//
// A read from a repeat has a few letters in which its own copy differs from the family. A piece
// that holds one has far fewer candidates, and the directory shows which pieces do: one of their
// strings has a short range.
#pragma once

#include <deque>
#include <vector>

#include "stages/query/pattern.hpp"
#include "stages/query/suffix_array/piece_scheme.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

class Recutter {
 public:
  explicit Recutter(const SuffixArrayView& array) : array_(array) {}

  // Whether the scheme has k + 1 exact pieces, each looked up once, and room to move them.
  bool can_move(const Pattern& pattern, const Scheme& scheme) const;
  // A scheme of the same phase and number of pieces. It lasts until forget().
  const Scheme& recut(const Pattern& pattern, const Scheme& scheme);
  void forget() { used_ = 0; }

 private:
  static constexpr unsigned kMostPoints = 64;

  struct Choice {
    float cost;
    unsigned next;  // the point at which the piece ends
  };

  unsigned count_points(const Pattern& pattern, const Scheme& scheme) const;
  unsigned least_steps() const { return divide_up(array_.codes().letters(), array_.sampling()); }
  void weigh(const Pattern& pattern, unsigned phase, unsigned points);
  void choose(unsigned pieces, unsigned points);

  SuffixArrayView array_;
  std::array<float, kMostPoints> sizes_;  // of the range at each point where a piece may begin
  std::vector<Choice> best_;              // by piece and its first point
  std::deque<Scheme> schemes_;
  std::size_t used_ = 0;
};

}  // namespace kerrata

// Extends a stretch with gaps, where that raises its score.
//
// A gap costs at least 7, so it only pays if a good run of matches follows. The diagonals near the
// stretch that hold an exact run of 8 where the stretch's own does not are gathered, and the best
// alignment through the stretch's pivot is found over those by dynamic programming.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "stages/query/parts/stretch_finder.hpp"
#include "stages/query/selection/alignment.hpp"

namespace kerrata {

class GapExtender {
 public:
  // An alignment keeps this near to its stretch's diagonal.
  static constexpr int kMostShift = 48;

  explicit GapExtender(const TextView& text) : text_(text), latest_(1 << 16) {}

  // Call it when a read that it has extended gets new letters.
  void forget() { read_ = nullptr; }
  // Writes the alignment if it scores more than the stretch, and `least` or more.
  bool extend(const Pattern& read, const GaplessStretch& stretch, int least, Alignment& alignment);

 private:
  static constexpr std::size_t kMostDiagonals = 5;

  // The best alignment whose last pair is one letter of the read on one diagonal.
  struct Cell {
    std::int32_t score;
    std::int8_t from;  // the diagonal of the pair before, or -1
  };
  struct Place {
    std::int32_t offset;
    std::size_t lane;  // in shifts_
  };

  void turn_to(const Pattern& read);
  void gather_shifts();
  void mark_mismatches();
  int upper_bound() const;
  Cell& cell(Place place) { return cells_[(place.offset - begin_) * shifts_.size() + place.lane]; }
  bool differs(Place place) const;
  Place before(Place place, std::size_t lane) const;
  void fill(Place place);
  void move_gaps_left(std::span<Place> pairs) const;
  void trace(Place last, Alignment& alignment);

  TextView text_;
  const Pattern* read_ = nullptr;
  // By the letters of an 8-mer, and by its offset: 1 + the offset of the last such before, or 0.
  std::vector<std::uint32_t> latest_;
  std::vector<std::uint32_t> earlier_;
  std::vector<std::uint16_t> grams_;  // by offset

  GaplessStretch stretch_{};
  std::int64_t low_ = 0;  // its segment, less its diagonal
  std::int64_t high_ = 0;
  std::int32_t begin_ = 0;  // the offsets that may be aligned
  std::int32_t end_ = 0;
  std::vector<int> shifts_;           // from its diagonal; its own first
  std::vector<std::uint64_t> marks_;  // of mismatches: for each 32 offsets, a word a lane
  std::vector<Cell> cells_;
};

}  // namespace kerrata

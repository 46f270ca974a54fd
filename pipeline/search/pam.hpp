// The motifs that must stand beside a guide's hit, with no mismatch, on the hit's own strand.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "stages/query/pattern.hpp"
#include "stages/query/selection/alignment.hpp"

namespace kerrata {

class Pams {
 public:
  // Either may be absent. Throws UsageError for a bad letter, or a text that is not dna.
  Pams(const TextView& text, const std::optional<std::string>& before,
       const std::optional<std::string>& after);

  // The letters that they add to a hit.
  std::uint64_t size() const { return left_[0].size() + right_[0].size(); }

  // The start of guide and motifs together, if the motifs are there and in the guide's segment.
  std::optional<std::uint64_t> site_of(const Alignment& guide) const;

 private:
  bool stands_at(const Pattern& motif, std::uint64_t position) const;

  TextView text_;
  // As the forward strand of the text has them, for a forward hit and for a reverse one.
  std::array<Pattern, 2> left_;
  std::array<Pattern, 2> right_;
};

}  // namespace kerrata

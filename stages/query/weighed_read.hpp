// A read whose mismatches are weighed by their qualities, as Bowtie weighs them.
//
//   5' |------- seed -------|----------------------------| 3'
//      |------- the task's pattern -------|---- tail ----|
//
// Methods search for the pattern alone, and its mismatches are a hit's stratum. The verifier then
// has the whole read judged, and the tail may differ in as many letters as the penalty allows.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "stages/query/pattern.hpp"

namespace kerrata {

struct QualityRule {
  static constexpr std::uint32_t kUnlimited = ~std::uint32_t{0};

  std::uint32_t seed_length = kUnlimited;
  int seed_mismatches = 0;
  std::uint32_t most_penalty = kUnlimited;  // the sum of the weights of all mismatches
  bool rounds = true;                       // a weight to the nearest ten, and to 30 at most

  // Of a mismatch at a base of this Phred+33 quality.
  std::uint32_t weight(char quality) const {
    const std::uint32_t phred = quality - '!';
    return rounds ? std::min((phred + 5) / 10, 3U) * 10 : phred;
  }
};

// Reused, it does not allocate.
class WeighedRead {
 public:
  // `rule` and `qualities` must last until the next call.
  void assign(const QualityRule& rule, std::string_view bases, std::string_view qualities);

  std::uint32_t size() const { return qualities_.size(); }
  std::uint32_t seed_size() const { return std::min(rule_->seed_length, size()); }
  const Pattern& pattern(bool reverse) const { return patterns_[reverse]; }

  // The penalty of the read with its leftmost letter at `position`, or nothing if the rule refuses
  // that place. The read must fit in the text there.
  std::optional<std::uint32_t> penalty(const TextView& text, std::uint64_t position,
                                       bool reverse) const;
  // The most mismatches that the rule lets the whole read have; any number above kMaxMismatches
  // once that is passed.
  int most_mismatches() const;

 private:
  const QualityRule* rule_ = nullptr;
  std::array<Pattern, 2> patterns_;  // by strand
  std::string_view qualities_;
};

}  // namespace kerrata

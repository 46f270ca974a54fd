// Chooses the cheapest Scheme for a pattern by a model of the index, and remembers it.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "io/limits.hpp"
#include "stages/query/pattern.hpp"
#include "stages/query/suffix_array/piece_scheme.hpp"
#include "stages/query/switches.hpp"
#include "stages/suffix_array/suffix_array.hpp"

namespace kerrata {

// What the model knows of an index. Costs are in nanoseconds.
struct SuffixArrayModel {
  SuffixArrayModel(const SuffixArrayView& array, unsigned context_bits);

  double entries;
  unsigned directory_letters;
  unsigned context_letters;           // on each side; 0 with no context stage
  std::vector<std::uint8_t> letters;  // the codes that the text has
  double agreement;                   // the chance that two letters of the text are equal
  double lookup;                      // in the directory
  double visit;                       // to a range that is not empty
  double candidate;                   // checked against the text
  double step;                        // of a binary search
  // [n][e] is the chance that at most e of n letters differ.
  std::array<std::array<double, kMaxMismatches + 1>, 17> within;
};

class SchemeChooser {
 public:
  SchemeChooser(const SuffixArrayModel& model, const Switches& switches);

  // The result lasts until trim().
  const Scheme& choose(const Pattern& pattern, int most);
  // Forgets all schemes, if there are many.
  void trim();

 private:
  Scheme make(const Pattern& pattern, int most) const;

  const SuffixArrayModel& model_;
  Use scan_;
  std::uint64_t forced_pieces_;
  std::map<std::vector<std::uint32_t>, Scheme> schemes_;
  std::vector<std::uint32_t> key_;
  std::size_t held_words_ = 0;
};

}  // namespace kerrata

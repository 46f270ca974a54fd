// Chooses the cheapest Scheme for a pattern by a model of the index, and remembers it.
#pragma once

#include <map>

#include "stages/query/suffix_array/array_model.hpp"
#include "stages/query/switches.hpp"

namespace kerrata {

class SchemeChooser {
 public:
  SchemeChooser(const SuffixArrayModel& model, const Switches& switches)
      : model_(model), scan_(switches.scan), forced_pieces_(switches.pieces) {}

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

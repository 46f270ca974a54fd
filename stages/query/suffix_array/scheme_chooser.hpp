// Chooses the cheapest Schemes for a pattern by a model of the index, and remembers it.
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
  const Schemes& choose(const Pattern& pattern, int most);
  // Forgets all schemes, if there are many.
  void trim();

 private:
  Schemes make(const Pattern& pattern, int most) const;
  // It has no pieces if there is none.
  Scheme make_phase(const Pattern& pattern, int most, unsigned phase) const;

  const SuffixArrayModel& model_;
  Use scan_;
  std::uint64_t forced_pieces_;
  std::map<std::vector<std::uint32_t>, Schemes> schemes_;
  std::vector<std::uint32_t> key_;
  std::size_t held_words_ = 0;
};

}  // namespace kerrata

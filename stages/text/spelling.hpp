// How the FASTA was spelled, where that matters to a program that reads it beside our output.
#pragma once

#include <optional>

namespace kerrata {

// Facts of the text stage.
struct SpellingFacts {
  std::optional<bool> uracil;  // present only if some T of dna was written U

  void each_field(auto&& visit) { visit("uracil", uracil); }
};

}  // namespace kerrata

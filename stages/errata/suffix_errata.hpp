// One errata tree over every suffix of the text, for any alphabet (Theorems 1.1 and 1.3). It has
// node lists, and an id is a text position.
#pragma once

#include <cstdint>

#include "stages/errata/tree_form.hpp"
#include "stages/stage.hpp"

namespace kerrata {

extern const Stage kSuffixErrataStage;

// The form is the richest to try.
struct SuffixErrataParameters : TreeForm {
  std::optional<std::uint64_t> bytes;  // the most it may take, if less than the whole index

  void each_field(auto&& visit) {
    TreeForm::each_field(visit);
    visit("bytes", bytes, 0, low_bits(60));
  }
  // The richest form for the tuned k that is likely to fit in `allowance`, if any.
  static std::optional<SuffixErrataParameters> propose(const Plan& plan, std::uint64_t allowance);
  void validate(const Plan& plan) const;
  std::string explain(const Plan& plan) const;
};

// With LevelFacts. If no form with a level fitted, `levels` is 0 and there is no tree.
struct SuffixErrataFacts : TreeForm {
  std::optional<std::uint64_t> list;  // the place of level 0 among the words

  void each_field(auto&& visit) {
    TreeForm::each_field(visit);
    visit("list", list);
  }
};

}  // namespace kerrata

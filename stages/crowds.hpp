// How a text's repeats bunch up the work of its build. What is too much alike to be held in memory
// takes scratch space of its own, so the stages' estimates need to know.
#pragma once

#include <optional>

#include "stages/sync/sync_rule.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

// Each is a share of the text's letters.
struct Crowds {
  static constexpr unsigned kPrefixBits = 18;

  double prefix = 0;   // that start the commonest kPrefixBits
  double anchors = 0;  // that start a synchronizing fragment
  double group = 0;    // that start the commonest such fragment, on either strand

  // From a few thousand short stretches.
  static Crowds sample(const TextView& text, std::optional<SyncShape> shape);
};

}  // namespace kerrata

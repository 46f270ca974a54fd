// A reference on which gaps and clipping go wrong most easily, and reads of it.
#pragma once

#include <string>
#include <vector>

#include "tests/support/texts.hpp"

namespace kerrata::test {

// Edited copies, tandem repeats, Ns, and contigs that cut through them. The last is very short.
inline std::vector<std::string> hard_contigs(Random& random) {
  std::string text = random_text(random, 600);
  const std::string family = random_text(random, 110);
  for (int copy = 0; copy < 12; ++copy) {
    const std::string one = with_edits(random, family, random() % 6);
    text += copy % 3 == 0 ? reverse_complement_of(one) : one;
  }
  for (const char* unit : {"AC", "AAG", "GATTACA", "ACGTTGCAATC"}) {
    text += with_edits(random, tandem_repeat(unit, 220), 7) + random_text(random, 30);
  }
  text += std::string(330, 'A') + with_edits(random, text.substr(0, 400), 12);
  for (int gap = 0; gap < 6; ++gap) text.replace(random() % 2800, 1 + gap / 4, 1 + gap / 4, 'N');
  return {text.substr(0, 1000), text.substr(1000, 1000), text.substr(2000), "GGATCCTTAGCA"};
}

// It often lies at the end of a contig, or runs over it.
inline std::string piece_of(Random& random, const std::vector<std::string>& contigs,
                            std::size_t length) {
  const std::string text = contigs[0] + contigs[1] + contigs[2];
  const std::size_t edges[] = {0, contigs[0].size() - 2, contigs[0].size() + 1 - length,
                               text.size() - length};
  return text.substr(random() % 5 == 0 ? edges[random() % 4] : random() % (text.size() - length),
                     length);
}

inline std::string strand_at_random(Random& random, const std::string& read) {
  return random() % 2 == 0 ? read : reverse_complement_of(read);
}

}  // namespace kerrata::test

// Seeded texts and reads for tests.
#pragma once

#include <cstddef>
#include <random>
#include <string>
#include <string_view>

namespace kerrata::test {

using Random = std::mt19937_64;

// A number from `least` to `most`, the same with every standard library.
inline std::size_t between(Random& random, std::size_t least, std::size_t most) {
  return least + random() % (most - least + 1);
}

std::string random_text(Random& random, std::size_t length, std::string_view letters = "ACGT");
std::string tandem_repeat(std::string_view unit, std::size_t length);
std::string fibonacci_word(std::size_t length);
// Changes `count` different positions to other letters.
std::string with_changes(Random& random, std::string text, std::size_t count,
                         std::string_view letters = "ACGT");
// Makes `count` edits, each a change, an insertion or a deletion, and often beside the last.
std::string with_edits(Random& random, std::string text, std::size_t count);
// Changed copies of a few families on both strands, tandem repeats and random stretches.
std::string repetitive_text(Random& random, std::size_t length);
std::string reverse_complement_of(std::string_view bases);

}  // namespace kerrata::test

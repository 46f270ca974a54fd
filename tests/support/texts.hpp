// Seeded texts and reads for tests.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>

namespace kerrata::test {

using Random = std::mt19937_64;

// A number from `least` to `most`, the same with every standard library.
inline std::size_t between(Random& random, std::size_t least, std::size_t most) {
  return least + random() % (most - least + 1);
}

template <class Item, std::size_t kCount>
Item one_of(Random& random, const Item (&items)[kCount]) {
  return items[random() % kCount];
}

// Small values of a range, those at its ends, and some between.
inline std::uint64_t value_in(Random& random, std::uint64_t least, std::uint64_t most) {
  const std::uint64_t values[] = {least, most, least + random() % 4, least + random() % 12,
                                  least + random() % 40};
  return std::min(one_of(random, values), most);
}

struct IupacCode {
  char letter;
  std::string_view bases;
};
inline constexpr IupacCode kIupacCodes[] = {{'r', "AG"},  {'y', "CT"}, {'s', "CG"},  {'w', "AT"},
                                            {'k', "GT"},  {'m', "AC"}, {'b', "CGT"}, {'d', "AGT"},
                                            {'h', "ACT"}, {'v', "ACG"}};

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

// Texts on which sorting and comparing suffixes is hard.
#pragma once

#include <string>
#include <vector>

#include "stages/text/alphabet.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {

struct NamedText {
  std::string name;
  std::vector<std::string> contigs;
  Alphabet alphabet = Alphabet::kDna;
};

inline std::string all_bytes() {
  std::string letters;
  for (int code = 0; code < 256; ++code) letters += static_cast<char>(code);
  return letters;
}

// Runs of a few units, with lengths and periods on both sides of the sparse set's thresholds.
inline std::string broken_runs(Random& random, std::size_t length, std::string_view letters) {
  std::vector<std::string> units = {std::string(1, letters[0])};
  for (const std::size_t period : {2, 5, 31, 32, 33, 48}) {
    units.push_back(random_text(random, period, letters));
  }
  std::string text;
  while (text.size() < length) {
    const std::size_t size = random() % 2 == 0 ? between(random, 60, 1100) : 1000;
    text += tandem_repeat(units[random() % units.size()], size);
    text += random_text(random, between(random, 0, 2), letters);
  }
  return text;
}

inline std::string thue_morse_word(std::size_t length) {
  std::string text;
  for (std::size_t i = 0; i < length; ++i) text += "CT"[std::popcount(i) % 2];
  return text;
}

inline std::vector<NamedText> hard_texts(Random& random, std::size_t size) {
  const std::string chromosome = random_text(random, size / 3);
  const std::string protein = random_text(random, size / 3, "ACDEFGHIKLMNPQRSTVWYZ*");
  const std::string bytes = random_text(random, size / 3, all_bytes());
  std::vector<std::string> contigs;
  for (std::size_t i = 0; i < size / 20; ++i) {
    contigs.push_back(random_text(random, between(random, 1, 40), "AACCGGTTN"));
  }
  const std::string gap(size / 4, 'N');
  return {
      {"one letter", {"C"}},
      {"only a gap", {"NNNN"}},
      {"random", {random_text(random, size)}},
      {"repetitive", {repetitive_text(random, size)}},
      {"all A", {std::string(size, 'A')}},
      {"all T", {std::string(size, 'T')}},
      {"A, then C", {std::string(size / 2, 'A') + "C" + std::string(size / 2, 'A')}},
      {"period 3", {tandem_repeat("ACG", size)}},
      {"period 33", {tandem_repeat(random_text(random, 33), size)}},
      {"period 171, changed",
       {with_changes(random, tandem_repeat(random_text(random, 171), size), 20)}},
      {"Fibonacci", {fibonacci_word(size)}},
      {"Thue-Morse", {thue_morse_word(size)}},
      {"broken runs", {broken_runs(random, size, "ACGT")}},
      {"copies", {chromosome, chromosome, with_changes(random, chromosome, 5)}},
      {"gaps", {gap + chromosome + gap + std::string(900, 'A') + "N" + chromosome, gap}},
      {"many contigs", contigs},
      {"protein", {protein, protein, broken_runs(random, size / 3, "AWY")}, Alphabet::kProtein},
      {"bytes",
       {bytes, broken_runs(random, size / 3, all_bytes()), bytes, std::string(500, '\0')},
       Alphabet::kBytes},
  };
}

}  // namespace kerrata::test

#include "tests/support/texts.hpp"

#include <set>
#include <utility>
#include <vector>

namespace kerrata::test {

std::string random_text(Random& random, std::size_t length, std::string_view letters) {
  std::string text(length, ' ');
  for (char& letter : text) letter = letters[random() % letters.size()];
  return text;
}

std::string tandem_repeat(std::string_view unit, std::size_t length) {
  std::string text(length, ' ');
  for (std::size_t i = 0; i < length; ++i) text[i] = unit[i % unit.size()];
  return text;
}

std::string fibonacci_word(std::size_t length) {
  std::string shorter = "A";
  std::string longer = "AC";
  while (longer.size() < length) shorter = std::exchange(longer, longer + shorter);
  return longer.substr(0, length);
}

std::string with_changes(Random& random, std::string text, std::size_t count,
                         std::string_view letters) {
  std::set<std::size_t> positions;
  while (positions.size() < std::min(count, text.size())) positions.insert(random() % text.size());
  for (const std::size_t position : positions) {
    const char original = text[position];
    while (text[position] == original) text[position] = letters[random() % letters.size()];
  }
  return text;
}

std::string with_edits(Random& random, std::string text, std::size_t count) {
  for (std::size_t at = random(); count > 0; --count) {
    at = (random() % 3 == 0 ? at : random()) % text.size();
    const std::size_t kind = random() % 3;
    text.replace(at, kind != 0, random_text(random, kind != 1));
  }
  return text;
}

std::string repetitive_text(Random& random, std::size_t length) {
  std::vector<std::string> families;
  for (int i = 0; i < 3; ++i) families.push_back(random_text(random, between(random, 40, 320)));
  std::string text;
  while (text.size() < length) {
    const std::size_t kind = between(random, 0, 5);
    std::string part;
    if (kind < families.size()) {
      part = families[kind];
    } else if (kind == families.size()) {
      const std::string unit = random_text(random, between(random, 1, 6));
      part = tandem_repeat(unit, between(random, 10, 200));
    } else {
      part = random_text(random, between(random, 1, 100));
    }
    part = with_changes(random, part, between(random, 0, part.size() / 25));
    text += random() % 3 == 0 ? reverse_complement_of(part) : part;
  }
  return text.substr(0, length);
}

std::string reverse_complement_of(std::string_view bases) {
  constexpr std::string_view kFrom = "ACGTURYKMBDHVacgturykmbdhv";
  constexpr std::string_view kTo = "TGCAAYRMKVHDBtgcaayrmkvhdb";
  std::string result(bases.rbegin(), bases.rend());
  for (char& base : result) {
    if (const std::size_t at = kFrom.find(base); at != std::string_view::npos) base = kTo[at];
  }
  return result;
}

}  // namespace kerrata::test

// Seeded references, reads and pairs for the differential run.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "tests/support/align_check.hpp"

namespace kerrata::test {

inline bool one_in(Random& random, unsigned count) { return random() % count == 0; }

// Tandem repeats of a few units, with changes and indels.
inline std::string periodic_text(Random& random, std::size_t length) {
  const std::string units[] = {random_text(random, between(random, 1, 3)),
                               random_text(random, between(random, 2, 8)),
                               random_text(random, between(random, 5, 40))};
  std::string text;
  while (text.size() < length) {
    const std::size_t size = between(random, 20, 300);
    const std::string run =
        one_in(random, 10) ? fibonacci_word(size) : tandem_repeat(one_of(random, units), size);
    text += with_changes(random, with_edits(random, run, random() % 3), random() % 6);
    text += random_text(random, one_in(random, 2) ? 0 : random() % (length / 8));
  }
  return text;
}

// Many copies of one word on both strands, a few of them with indels.
inline std::string family_text(Random& random, std::size_t length) {
  const std::string word = random_text(random, between(random, 30, 200));
  const std::size_t most_changes = between(random, 1, word.size() / 10);
  std::string text;
  while (text.size() < length) {
    const std::string copy = with_edits(
        random, with_changes(random, word, between(random, 0, most_changes)), one_in(random, 4));
    text += (one_in(random, 4) ? reverse_complement_of(copy) : copy) +
            random_text(random, random() % (2 + length / 100));
  }
  return text;
}

inline std::string any_text(Random& random, std::size_t length) {
  switch (random() % 8) {
    case 0:
      return random_text(random, length);
    case 1:
      return random_text(random, length, one_in(random, 2) ? "AT" : "AAAACGT");
    case 2:
    case 3:
      return periodic_text(random, length);
    case 4:
    case 5:
      return family_text(random, length);
    default:
      return repetitive_text(random, length);
  }
}

// Contigs and runs of `gap` cut through the repeats.
inline std::vector<std::string> cut_into_contigs(Random& random, std::string text, char gap) {
  for (std::size_t gaps = one_in(random, 2) ? 0 : random() % 12; gaps > 0; --gaps) {
    const std::size_t size = one_in(random, 3) ? between(random, 1, 40) : 1;
    text.replace(random() % text.size(), size, size, gap);
  }
  std::vector<std::string> contigs;
  const std::size_t longest = one_in(random, 8) ? 150 : text.size();
  for (std::size_t at = 0; at < text.size(); at += contigs.back().size())
    contigs.push_back(text.substr(at, between(random, 1, one_in(random, 6) ? 30 : longest)));
  return contigs;
}

// Cuts pieces out of a reference, and spoils them as the rules can just bear, or just not.
class ReadMaker {
 public:
  ReadMaker(Random& random, const std::vector<std::string>& contigs) : random_(random) {
    for (const std::string& contig : contigs) {
      ends_.push_back(text_.size());
      text_ += contig;
    }
    ends_.push_back(text_.size());
  }

  std::string piece(std::size_t length) { return piece_at(start_of(length), length); }

  std::string read(const HitRules& rules, std::size_t length) {
    const std::string bases = piece(around(length));
    return spoiled(one_in(random_, 2) ? bases : reverse_complement_of(bases), rules);
  }

  // The outer distance is often at an end of its range, and the mates often start together.
  std::array<std::string, 2> pair(const HitRules& rules, const PairLibrary& library,
                                  std::size_t length) {
    const std::size_t lengths[] = {around(length), around(length)};
    const std::size_t outers[] = {library.min_insert + random_() % 3,
                                  library.max_insert + random_() % 3,
                                  lengths[1] + random_() % 3,
                                  between(random_, 1, lengths[1] + 1),
                                  between(random_, library.min_insert, library.max_insert) + 1,
                                  between(random_, library.min_insert, library.max_insert) + 1};
    const std::size_t outer_plus_one = one_of(random_, outers);
    const std::size_t start = start_of(outer_plus_one);
    const std::size_t right = std::max(start + outer_plus_one, lengths[1] + 1) - lengths[1] - 1;
    auto mates =
        as_sequenced(random_, library, {piece_at(start, lengths[0]), piece_at(right, lengths[1])});
    for (std::string& mate : mates) mate = spoiled(mate, rules);
    return mates;
  }

 private:
  std::size_t around(std::size_t length) {
    if (one_in(random_, 150)) return random_() % length;
    return one_in(random_, 2) ? length : between(random_, length, 3 * length / 2);
  }

  // Often at the end of a contig, or just over it.
  std::size_t start_of(std::size_t length) {
    if (!one_in(random_, 6)) return random_() % (text_.size() - std::min(length, text_.size() - 1));
    const std::size_t place = ends_[random_() % ends_.size()] + random_() % 5;
    return place - std::min(place, one_in(random_, 2) ? 2 : length + 2);
  }

  std::string piece_at(std::size_t start, std::size_t length) {
    const std::string inside = text_.substr(std::min(start, text_.size()), length);
    return inside + random_text(random_, length - inside.size());
  }

  std::string spoiled(std::string read, const HitRules& rules) {
    const std::size_t errors = between(random_, 0, rules.k_for(read.size()) + one_in(random_, 3));
    if (read.size() > errors && one_in(random_, rules.indels ? 2 : 20)) {
      read = with_edits(random_, read, errors);
    } else {
      read = with_changes(random_, read, errors, one_in(random_, 10) ? "ACGTNR" : "ACGT");
    }
    if (rules.clip > 0 && one_in(random_, 2)) read = with_foreign_part(read);
    if (!rules.adapters.empty() && !one_in(random_, 4)) {
      const std::string& adapter = rules.adapters[random_() % rules.adapters.size()];
      const std::string tail =
          with_changes(random_, adapter, random_() % 3) + random_text(random_, 10);
      read += tail.substr(0, between(random_, 1, tail.size()));
    }
    return random_text(random_, rules.trim5) + read + random_text(random_, rules.trim3);
  }

  // At an end or inside, in place of some bases.
  std::string with_foreign_part(std::string read) {
    const std::size_t size = random_() % 40;
    const std::size_t places[] = {0, read.size(), between(random_, 0, read.size())};
    const std::size_t at = one_of(random_, places);
    const std::size_t replaced = random_() % 20;
    return read.replace(at, replaced,
                        one_in(random_, 2) ? piece(size) : random_text(random_, size));
  }

  Random& random_;
  std::string text_;
  std::vector<std::size_t> ends_;
};

}  // namespace kerrata::test

// The parameters of the short-pattern index (Theorem 1.4), and the lists that follow from them.
//
// A terminal is an indexed suffix with some of its first letters changed; its pivot is the offset
// of its last change, and its key is its first `longest` letters. A list stands for one of the
// paper's tries: the terminals with one number of changes and one group of pivots, sorted by key.
// Every size follows from the number of suffixes, so the files need no tables.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <optional>
#include <vector>

#include "io/store/symbol_sequence.hpp"
#include "stages/stage.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

extern const Stage kShortStage;

struct ShortParameters {
  static constexpr unsigned kMostLetters = 32;

  std::uint64_t changes = 0;   // h, the most on the text's side
  std::uint64_t longest = 1;   // μ
  std::uint64_t shortest = 1;  // the least length of a pattern
  // A pattern's first `pieces` stretches of μ letters share its mismatches, and each is looked up
  // as a short pattern. If there are several, they fit in `shortest`.
  std::uint64_t pieces = 1;
  std::uint64_t group = 1;     // pivots in the smallest group; 1 is the paper's
  std::uint64_t sampling = 1;  // with h changes, one terminal in so many is stored in full
  std::uint64_t suffixes = 0;  // in a plan they only make the estimate exact; 0 if not counted

  void each_field(auto&& visit) {
    visit("changes", changes, 0, kMostLetters);
    visit("longest", longest, 1, kMostLetters);
    visit("shortest", shortest, 1, kMaxTextLength);
    visit("pieces", pieces, 1, kMaxMismatches + 1);
    visit("group", group, 1, kMostLetters);
    visit("sampling", sampling, 1, kMaxTextLength);
    visit("suffixes", suffixes, 0, kMaxTextLength);
  }
  // The fastest index for the tuned reads, if one takes at most `allowance` bytes and should
  // clearly beat the suffix array.
  static std::optional<ShortParameters> propose(const Plan& plan, const TextView& text,
                                                std::uint64_t allowance);
  void validate(const Plan& plan) const;
  std::string explain(const Plan& plan) const;

  // Calls visit(begin, end) for ascending ranges of the positions where a piece can lie.
  template <class Visit>
  void for_each_suffix_range(const TextView& text, Visit visit) const {
    for (Segment segment = text.segment_from(0); segment.begin < segment.end;
         segment = text.segment_from(segment.end)) {
      if (segment.end - segment.begin < shortest) continue;
      std::uint64_t done = 0;
      for (std::uint64_t offset = 0; offset < pieces * longest; offset += longest) {
        const std::uint64_t end = segment.end - shortest + offset + 1;
        visit(std::max(done, segment.begin + offset), end);
        done = end;
      }
    }
  }
  std::uint64_t count_suffixes(const TextView& text) const;
};

struct ShortFacts : ShortParameters {
  std::uint64_t entries = 0;

  void each_field(auto&& visit) {
    ShortParameters::each_field(visit);
    visit("entries", entries);
  }
};

// A terminal as a number, here from its highest bit. A change flips the bits of one letter.
//
//   | last change | ... | first change: offset, then 2 bits to flip | position |
class TerminalFormat {
 public:
  TerminalFormat(std::uint64_t text_length, unsigned longest)
      : position_bits_(bits_for(text_length)),
        change_bits_(bits_for(longest - 1) + 2),
        position_mask_(low_bits(position_bits_)) {}

  unsigned bits(unsigned changes) const { return position_bits_ + changes * change_bits_; }
  std::uint64_t position(std::uint64_t terminal) const { return terminal & position_mask_; }

  // Adds a change to a terminal that has `changes`, all at lower offsets.
  std::uint64_t with_change(std::uint64_t terminal, unsigned changes, unsigned offset,
                            unsigned flip) const {
    assert(terminal >> bits(changes) == 0 && flip >= 1 && flip <= 3);
    return terminal | std::uint64_t{offset << 2 | flip} << bits(changes);
  }
  // The bits in which the terminal's first word differs from the text's.
  std::uint64_t flips(std::uint64_t terminal) const {
    std::uint64_t word = 0;
    for (terminal >>= position_bits_; terminal != 0; terminal >>= change_bits_) {
      word |= terminal << 62 >> 2 * ((terminal & low_bits(change_bits_)) >> 2);
    }
    return word;
  }

 private:
  unsigned position_bits_;
  unsigned change_bits_;
  std::uint64_t position_mask_;
};

// The first offset after the last change: 0 if there is none.
inline unsigned past_pivot(std::uint64_t flips) { return 32 - std::countr_zero(flips) / 2; }

// The paper's (p, old, new), with the pivot counted from the start of its list's group.
struct Triad {
  static constexpr unsigned kPerPivot = 12;

  unsigned pivot;
  unsigned old_letter;
  unsigned flip;

  unsigned symbol() const { return pivot * kPerPivot + old_letter * 3 + flip - 1; }
  static Triad of(unsigned symbol) { return {symbol / kPerPivot, symbol / 3 % 4, symbol % 3 + 1}; }
};

struct ListShape {
  unsigned changes;
  unsigned pivot_begin;
  unsigned pivot_end;
  // The list answers for a match if the first mismatch that the text's side leaves, or else the
  // pattern's end, is at an offset in this closed range: those whose f-sequence has the group.
  unsigned next_least;
  unsigned next_most;

  std::uint64_t size = 0;
  std::uint64_t sampling = 1;
  unsigned depth = 0;  // the letters that its directory resolves
  SymbolFormat triads{};

  // Where it starts in each file, in words.
  std::uint64_t terminals_at = 0;
  std::uint64_t directory_at = 0;
  std::uint64_t triads_at = 0;
};

struct ShortLayout {
  // Throws UsageError if the lists would be too large to address.
  ShortLayout(const ShortParameters& parameters, std::uint64_t text_length);

  bool sampled() const { return parameters.sampling > 1 && parameters.changes > 0; }

  ShortParameters parameters;
  TerminalFormat format;
  std::vector<ListShape> lists;  // fewest changes first
  std::size_t parent = 0;        // if sampled, the list of all terminals with h - 1 changes
  std::uint64_t bytes = 0;       // of all files
};

// In how many ways `changes` of `letters` bases can be changed.
double change_count(unsigned letters, unsigned changes);

}  // namespace kerrata

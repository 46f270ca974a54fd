// Anchors (Lemmas 6.4 to 6.7): the places where a read and the text are lined up.
//
// An anchor is a point between two bases with a direction, and stands for both strands. It is the
// start of a synchronizing fragment, on the strand where that is no greater than its reverse
// complement (A₁), or a misperiod, on the strand where it follows its run (A₂). Anchors that share
// their fragment, or their run's period and its phase, form a group.
//
// Two strings run outwards from an anchor. Its right side is the suffix after the fragment, or from
// the misperiod. Its left side is the reversed prefix, complemented so that it is a suffix of the
// other strand.
#pragma once

#include <cassert>
#include <cstdint>

#include "stages/runs/periodicity.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

enum Side : std::uint8_t { kRight, kLeft };

constexpr Side opposite(Side side) { return side == kRight ? kLeft : kRight; }

struct Anchor {
  std::uint64_t point;
  bool backward;  // its strand is the reverse one, so its right side runs towards position 0
};

// Names a group. Groups whose hashes agree in their stored bits are merged, which costs a few
// candidates and no hits.
struct GroupKey {
  std::uint64_t hash;
  bool misperiod;

  static GroupKey of_fragment(std::uint64_t canonical) { return {scramble(~canonical), false}; }
  // `string` is what the run's period would put from the misperiod on.
  static GroupKey of_misperiod(const PeriodicString& string) {
    return {scramble(string.word(0) ^ string.period()), true};
  }
};

// A fragment and its reverse complement, as numbers.
struct FragmentStrands {
  FragmentStrands(std::uint64_t word, unsigned length)
      : forward(word >> (64 - 2 * length)),
        reverse(reverse_complement(word) & low_bits(2 * length)) {}

  GroupKey key() const { return GroupKey::of_fragment(std::min(forward, reverse)); }

  std::uint64_t forward;
  std::uint64_t reverse;
};

// What a periodic string holds from just before `point` backwards, as the reverse strand reads it.
inline PeriodicString read_backward(const PeriodicString& string, std::uint64_t point) {
  const std::uint64_t before = string.word(point + 32 * (string.period() - 1));  // point - 32
  return {reverse_complement(before), string.period()};
}

// The 32 bases from `depth` on one side of an anchor; arbitrary past the ends of the text. `skip`
// is the length of its fragment, or 0 for a misperiod.
inline std::uint64_t side_word(const TextView& text, Anchor anchor, Side side, unsigned skip,
                               unsigned depth) {
  const std::uint64_t distance = depth + (side == kRight ? skip : 0);
  if (anchor.backward == (side == kLeft)) {
    return text.word(std::min(anchor.point + distance, text.size()));
  }
  if (anchor.point <= distance) return 0;
  const std::uint64_t end = anchor.point - distance;
  return reverse_complement(end >= 32 ? text.word(end - 32) : text.word(0) >> 2 * (32 - end));
}

// A wide entry is one word, here from its highest bit. Each side has its first letters, two bits
// each.
//
//   | hash: 7 | misperiod: 1 | right side | left side | 0 or 1 unused | point | backward: 1 |
class EntryLayout {
 public:
  static constexpr unsigned kCheckBits = 8;

  EntryLayout(unsigned directory_bits, unsigned position_bits)
      : directory_bits_(directory_bits), anchor_bits_(position_bits + 1) {
    const unsigned letters = (64 - kCheckBits - anchor_bits_) / 2;
    letters_[kRight] = (letters + 1) / 2;
    letters_[kLeft] = letters / 2;
  }

  std::uint64_t buckets() const { return std::uint64_t{1} << directory_bits_; }
  // A group's number is its bucket followed by its check bits.
  unsigned group_bits() const { return directory_bits_ + kCheckBits; }
  std::uint64_t group(GroupKey key) const {
    return (key.hash >> (64 - group_bits()) & ~std::uint64_t{1}) | key.misperiod;
  }
  static std::uint64_t bucket(std::uint64_t group) { return group >> kCheckBits; }
  static std::uint64_t group_of(std::uint64_t bucket, std::uint64_t entry) {
    return bucket << kCheckBits | check_of(entry);
  }
  static std::uint8_t check_of(std::uint64_t entry) { return entry >> (64 - kCheckBits); }
  static bool holds_misperiods(std::uint64_t group) { return group & 1; }
  static std::uint64_t check(std::uint64_t group) { return group << (64 - kCheckBits); }

  unsigned context_letters(Side side) const { return letters_[side]; }
  // Moves the first letters of a side's word to their place in an entry.
  std::uint64_t context(Side side, std::uint64_t word) const {
    return (word & high_bits(2 * letters_[side])) >>
           (kCheckBits + (side == kLeft ? 2 * letters_[kRight] : 0));
  }

  std::uint64_t entry(const TextView& text, std::uint64_t group, Anchor anchor,
                      unsigned skip) const {
    assert(anchor.point >> (anchor_bits_ - 1) == 0);
    return check(group) | context(kRight, side_word(text, anchor, kRight, skip, 0)) |
           context(kLeft, side_word(text, anchor, kLeft, skip, 0)) | anchor.point << 1 |
           anchor.backward;
  }
  // A narrow entry keeps only the check bits and the lowest anchor_bits() (anchor_table.hpp).
  unsigned anchor_bits() const { return anchor_bits_; }
  unsigned narrow_bits() const { return kCheckBits + anchor_bits_; }
  // Of either kind of entry.
  Anchor anchor(std::uint64_t entry) const {
    return {entry << (64 - anchor_bits_) >> (65 - anchor_bits_), (entry & 1) != 0};
  }

 private:
  unsigned directory_bits_;
  unsigned anchor_bits_;
  unsigned letters_[2];
};

}  // namespace kerrata

#include "stages/query/suffix_array/piece_tests.hpp"

#include <algorithm>
#include <array>

#include "io/vectors.hpp"
#include "stages/query/pattern.hpp"
#include "stages/query/suffix_array/piece_scheme.hpp"

#define HWY_TARGET_INCLUDE "stages/query/suffix_array/piece_tests.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// There are no vectors here, but the wider targets have quicker shifts.
HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {

template <unsigned kBits, unsigned kWords>
HWY_INLINE bool passes(const Sieve& sieve, const std::uint64_t* text, std::uint64_t bit) {
  int mismatches = 0;
  int earlier = 0;
  for (unsigned word = 0; word < kWords; ++word) {
    const std::uint64_t differing =
        differing_letters(word_at(text + word, bit), sieve.words[word], kBits) & sieve.marks[word];
    mismatches += std::popcount(differing);
    earlier += std::popcount(differing & sieve.earlier[word]);
  }
  return (mismatches <= sieve.most) & (earlier >= sieve.fewest);
}

// An entry's position is fetched, then read while its text is fetched, and then compared, each step
// some entries after the last.
template <unsigned kBits, unsigned kWords>
std::size_t sift_words(const SuffixArrayView& view, const PieceTests* tests,
                       std::span<std::uint64_t> queued) {
  constexpr std::size_t kAhead = 48;
  constexpr std::uint64_t kRank = low_bits(kQueuedRankBits);
  const SuffixArrayView array = view;  // a copy, which no store can change
  const std::uint64_t* text = array.text().words();
  const std::size_t count = queued.size();
  const std::size_t lead = std::min(kAhead, count);
  std::array<std::uint64_t, kMostQueued> bits;  // of the text, at which each sieve is held
  std::size_t passed = 0;
  const auto locate = [&](std::size_t i) HWY_ATTR {
    array.prefetch(queued[std::min(i + lead, count - 1)] & kRank);
    const std::uint64_t entry = queued[i];
    const std::uint64_t position = array[entry & kRank];
    const std::uint64_t start = position + tests[entry >> kQueuedRankBits].sieve.shift;
    // A place beyond an end of the text reads within it, and the verifier turns it away.
    const std::uint64_t bit = bits[i] = std::min(array.text().size(), start) * kBits;
    prefetch(text + bit / 64);
    prefetch(text + bit / 64 + kWords);
    queued[i] = (entry & ~kRank) | position;
  };
  const auto compare = [&](std::size_t i) HWY_ATTR {
    const std::uint64_t entry = queued[passed] = queued[i];
    passed += passes<kBits, kWords>(tests[entry >> kQueuedRankBits].sieve, text, bits[i]);
  };
  for (std::size_t i = 0; i < lead; ++i) array.prefetch(queued[i] & kRank);
  for (std::size_t i = 0; i < lead; ++i) locate(i);
  for (std::size_t i = lead; i < count; ++i) {
    locate(i);
    compare(i - lead);
  }
  for (std::size_t i = count - lead; i < count; ++i) compare(i);
  return passed;
}

std::size_t sift(const SuffixArrayView& array, const PieceTests* tests, unsigned words,
                 std::span<std::uint64_t> queued) {
  if (array.text().bits() != 2) return sift_words<8, Sieve::kWords>(array, tests, queued);
  return words == 1 ? sift_words<2, 1>(array, tests, queued)
                    : sift_words<2, Sieve::kWords>(array, tests, queued);
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kerrata {
namespace {

ContextFilter make_filter(const Pattern& pattern, const Scheme& scheme, std::size_t number,
                          int most, unsigned directory_letters, unsigned bits) {
  const Piece& piece = scheme.pieces[number];
  const std::uint32_t marks = context_at(pattern.plain_marks(), pattern.size(), pattern.bits(),
                                         piece.begin, directory_letters, bits);
  const std::uint32_t plain = marks * low_bits(pattern.bits());
  ContextFilter filter;
  filter.tests[0] = {plain, most};
  // The second test covers the piece in which the letters after the prefix begin.
  const std::uint32_t offset = piece.begin + directory_letters;
  if (offset < pattern.size()) {
    const std::size_t reached = scheme.piece_at(offset);
    const unsigned inside =
        std::min(bits / 2, (scheme.pieces[reached].end - offset) * pattern.bits());
    filter.tests[1].mask = plain & low_bits(bits / 2) & ~low_bits(bits / 2 - inside);
    filter.tests[1].most = scheme.allowance(number, reached);
  }
  return filter;
}

Sieve make_sieve(const Pattern& pattern, const Scheme& scheme, const Piece& piece, int most) {
  const unsigned bits = pattern.bits();
  const std::uint32_t letters = std::min(pattern.size(), Sieve::kWords * (bits == 2 ? 32 : 8));
  const std::uint32_t offset = piece.begin >= pattern.size() - piece.end
                                   ? std::max(piece.begin, letters) - letters
                                   : std::min(piece.end, pattern.size() - letters);
  const std::uint32_t start = scheme.pieces[0].begin;
  const bool sees_earlier =
      offset <= start && piece.begin <= offset + letters && pattern.open_letters().empty();
  const auto bits_before = [&](std::uint32_t end, std::int64_t bit) {
    return high_bits(std::clamp<std::int64_t>(std::int64_t{end} * bits - bit, 0, 64));
  };
  Sieve sieve{};
  for (unsigned i = 0; i < Sieve::kWords; ++i) {
    const std::int64_t bit = std::int64_t{offset} * bits + 64 * i;
    sieve.marks[i] = word_at(pattern.plain_marks(), bit);
    sieve.earlier[i] = bits_before(piece.begin, bit) & ~bits_before(start, bit);
  }
  sieve.shift = std::uint64_t{offset} - piece.begin;
  sieve.fewest = sees_earlier ? piece.earlier : 0;
  sieve.most = most;
  return sieve;
}

}  // namespace

PieceTests make_piece_tests(const Pattern& pattern, const Scheme& scheme, std::size_t piece,
                            int most, unsigned directory_letters, unsigned context_bits) {
  return {make_sieve(pattern, scheme, scheme.pieces[piece], most),
          context_bits == 0
              ? ContextFilter()
              : make_filter(pattern, scheme, piece, most, directory_letters, context_bits)};
}

std::size_t sift(const SuffixArrayView& array, const PieceTests* tests, unsigned words,
                 std::span<std::uint64_t> queued) {
  return KERRATA_DISPATCH(sift)(array, tests, words, queued);
}

}  // namespace kerrata
#endif

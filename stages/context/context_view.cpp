#include <bit>

#include "stages/context/context.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace kerrata {
namespace {

template <class Entry, unsigned LetterBits>
std::size_t select_singly(const std::byte* data, RankRange range, const ContextFilter& filter,
                          std::uint64_t* ranks) {
  const auto* entries = reinterpret_cast<const Entry*>(data);
  std::size_t count = 0;
  for (std::uint64_t rank = range.begin; rank < range.end; ++rank) {
    const std::uint64_t marks = differing_letters(entries[rank], filter.letters, LetterBits);
    ranks[count] = rank;
    count += std::popcount(marks & filter.tests[0].mask) <= filter.tests[0].most &&
             std::popcount(marks & filter.tests[1].mask) <= filter.tests[1].most;
  }
  return count;
}

#ifdef __x86_64__
template <class Entry>
[[gnu::target("avx2")]] __m256i spread(std::uint32_t value) {
  return sizeof(Entry) == 2 ? _mm256_set1_epi16(static_cast<short>(value))
                            : _mm256_set1_epi32(static_cast<int>(value));
}

// Sets the lanes in which more than `most` letters of `differences` are not zero.
template <class Entry, unsigned LetterBits>
[[gnu::target("avx2")]] __m256i exceeds(__m256i differences, __m256i most) {
  const __m256i ones = _mm256_set1_epi8(1);
  __m256i counts = _mm256_min_epu8(differences, ones);
  if constexpr (LetterBits == 2) {
    const __m256i in_nibble =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 1, 1, 2, 2, 2, 1, 2, 2, 2, 1, 2, 2, 2));
    const __m256i nibble = _mm256_set1_epi8(0x0F);
    counts =
        _mm256_add_epi8(_mm256_shuffle_epi8(in_nibble, differences & nibble),
                        _mm256_shuffle_epi8(in_nibble, _mm256_srli_epi16(differences, 4) & nibble));
  }
  counts = _mm256_maddubs_epi16(counts, ones);
  if constexpr (sizeof(Entry) == 2) return _mm256_cmpgt_epi16(counts, most);
  return _mm256_cmpgt_epi32(_mm256_madd_epi16(counts, _mm256_set1_epi16(1)), most);
}

template <class Entry, unsigned LetterBits>
[[gnu::target("avx2")]] std::size_t select_avx2(const std::byte* data, RankRange range,
                                                const ContextFilter& filter, std::uint64_t* ranks) {
  constexpr std::uint32_t kLaneMarks = sizeof(Entry) == 2 ? 0x55555555 : 0x11111111;
  const __m256i letters = spread<Entry>(filter.letters);
  const __m256i masks[] = {spread<Entry>(filter.tests[0].mask),
                           spread<Entry>(filter.tests[1].mask)};
  const __m256i mosts[] = {spread<Entry>(filter.tests[0].most),
                           spread<Entry>(filter.tests[1].most)};
  const std::uint64_t end = range.end * sizeof(Entry);
  std::size_t count = 0;
  for (std::uint64_t at = range.begin * sizeof(Entry); at < end; at += sizeof(__m256i)) {
    const __m256i differences =
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(data + at)) ^ letters;
    const __m256i failed = exceeds<Entry, LetterBits>(differences & masks[0], mosts[0]) |
                           exceeds<Entry, LetterBits>(differences & masks[1], mosts[1]);
    std::uint32_t passed = ~_mm256_movemask_epi8(failed) & kLaneMarks;
    passed &= (std::uint64_t{1} << std::min<std::uint64_t>(end - at, 32)) - 1;
    for (; passed != 0; passed &= passed - 1) {
      ranks[count++] = (at + std::countr_zero(passed)) / sizeof(Entry);
    }
  }
  return count;
}
#endif

template <class Entry>
auto kernel_for(unsigned letter_bits, [[maybe_unused]] bool vectors) {
#ifdef __x86_64__
  if (vectors && __builtin_cpu_supports("avx2")) {
    return letter_bits == 2 ? &select_avx2<Entry, 2> : &select_avx2<Entry, 8>;
  }
#endif
  return letter_bits == 2 ? &select_singly<Entry, 2> : &select_singly<Entry, 8>;
}

}  // namespace

ContextView::ContextView(const StageSet& stages, bool vectors)
    : entries_(stages["context"].map("letters").data()), bits_(stages["context"].fact("bits")) {
  const unsigned letter_bits = TextView(stages["text"]).bits();
  kernel_ = bits_ == 16 ? kernel_for<std::uint16_t>(letter_bits, vectors)
                        : kernel_for<std::uint32_t>(letter_bits, vectors);
}

}  // namespace kerrata

#include "stages/query/anchors/hamming.hpp"

#include <vector>

#include "stages/text/alphabet.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace kerrata {
namespace {

constexpr unsigned kWords = kComparedLetters / 32;

void count_words(const std::uint64_t* text, std::span<const Comparison> comparisons,
                 std::uint16_t* counts) {
  for (const Comparison& read : comparisons) {
    unsigned count = 0;
    for (unsigned i = 0; i < kWords && read.marks[i] != 0; ++i) {
      count +=
          std::popcount(differing_letters(word_at(text + i, 2 * read.position), read.words[i], 2) &
                        read.marks[i]);
    }
    *counts++ = count;
  }
}

#ifdef __x86_64__
[[gnu::target("avx2")]] __m256i load_four(const std::uint64_t* words) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(words));
}

// A byte holds four marks, which two shifts add up; the sum of absolute differences adds the bytes.
[[gnu::target("avx2")]] void count_avx2(const std::uint64_t* text,
                                        std::span<const Comparison> comparisons,
                                        std::uint16_t* counts) {
  for (const Comparison& read : comparisons) {
    const std::uint64_t* at = text + read.position / 32;
    const __m128i left = _mm_cvtsi64_si128(read.position % 32 * 2);
    const __m128i right = _mm_cvtsi64_si128(64 - read.position % 32 * 2);
    __m256i marks = _mm256_setzero_si256();
    for (unsigned i = 0; i < kWords && read.marks[i] != 0; i += 4) {
      const __m256i letters = _mm256_sll_epi64(load_four(at + i), left) |
                              _mm256_srl_epi64(load_four(at + i + 1), right);
      const __m256i bits = letters ^ load_four(read.words + i);
      marks =
          _mm256_add_epi64(marks, (bits | _mm256_srli_epi64(bits, 1)) & load_four(read.marks + i));
    }
    const __m256i pair_mask = _mm256_set1_epi8(0x33);
    const __m256i nibbles =
        _mm256_add_epi64(marks & pair_mask, _mm256_srli_epi64(marks, 2) & pair_mask);
    const __m256i bytes =
        _mm256_add_epi64(nibbles, _mm256_srli_epi64(nibbles, 4)) & _mm256_set1_epi8(0x0F);
    const __m256i sums = _mm256_sad_epu8(bytes, _mm256_setzero_si256());
    const __m128i halves = _mm256_castsi256_si128(sums) + _mm256_extracti128_si256(sums, 1);
    *counts++ = _mm_cvtsi128_si64(halves) + _mm_extract_epi64(halves, 1);
  }
}
#endif

std::vector<HammingKernel> available_kernels() {
  std::vector<HammingKernel> kernels{count_words};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) kernels.push_back(count_avx2);
#endif
  return kernels;
}

}  // namespace

std::span<const HammingKernel> hamming_kernels() {
  static const std::vector<HammingKernel> kernels = available_kernels();
  return kernels;
}

}  // namespace kerrata

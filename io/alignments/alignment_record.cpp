#include "io/alignments/alignment_record.hpp"

#ifdef __SSE4_1__
#include <smmintrin.h>
#endif

namespace kerrata {
namespace {

// By a letter's low five bits.
constexpr char kComplements[] = "NTVGHNNCDNNMNKNNNNYSANBWNRNNNNNN";

template <bool kComplement>
char* put_reversed(char* out, std::string_view text) {
  const std::size_t size = text.size();
#ifdef __SSE4_1__
  if (size >= 16) {
    const auto load = [](const char* at) {
      return _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
    };
    const auto put_block = [&](std::size_t at) {
      const __m128i backwards = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
      __m128i block = _mm_shuffle_epi8(load(text.data() + size - 16 - at), backwards);
      if constexpr (kComplement) {
        block = _mm_blendv_epi8(_mm_shuffle_epi8(load(kComplements), block),
                                _mm_shuffle_epi8(load(kComplements + 16), block),
                                _mm_slli_epi16(block, 3));
      }
      _mm_storeu_si128(reinterpret_cast<__m128i*>(out + at), block);
    };
    for (std::size_t at = 0; at + 16 < size; at += 16) put_block(at);
    put_block(size - 16);  // overlaps the one before
    return out + size;
  }
#endif
  for (std::size_t left = size; left-- > 0;) {
    *out++ = kComplement ? kComplements[text[left] & 31] : text[left];
  }
  return out;
}

}  // namespace

void RecordEncoder::put_secondaries(const Record& primary, std::span<const Secondary> hits,
                                    const Mismatch* mismatches, ByteBuffer& buffer) const {
  Record record = primary;
  for (const Secondary& hit : hits) {
    record.flags = secondary_flags(primary, hit.reverse);
    record.place = {hit.contig, hit.offset, 0};
    record.mismatches = {mismatches, hit.mismatches};
    put(record, buffer);
    mismatches += hit.mismatches;
  }
}

char* put_bases(char* out, std::string_view bases, bool reverse) {
  return reverse ? put_reversed<true>(out, bases) : put_text(out, bases);
}

char* put_qualities(char* out, std::string_view qualities, bool reverse) {
  return reverse ? put_reversed<false>(out, qualities) : put_text(out, qualities);
}

}  // namespace kerrata

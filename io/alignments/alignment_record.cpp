#include "io/alignments/alignment_record.hpp"

#include <hwy/highway.h>

namespace kerrata {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// By a letter's low five bits.
constexpr char kComplements[] = "NTVGHNNCDNNMNKNNNNYSANBWNRNNNNNN";

template <bool kComplement>
char* put_reversed(char* out, std::string_view text) {
  const std::size_t size = text.size();
  if (size >= 16) {
    const hn::Full128<std::uint8_t> bytes;
    const auto load = [&](const char* at) {
      return LoadU(bytes, reinterpret_cast<const std::uint8_t*>(at));
    };
    const auto put_block = [&](std::size_t at) {
      const auto backwards = Set(bytes, 15) - Iota(bytes, 0);
      auto block = TableLookupBytes(load(text.data() + size - 16 - at), backwards);
      if constexpr (kComplement) {
        const auto nibbles = block & Set(bytes, 15);
        block = IfThenElse(TestBit(block, Set(bytes, 16)),
                           TableLookupBytes(load(kComplements + 16), nibbles),
                           TableLookupBytes(load(kComplements), nibbles));
      }
      StoreU(block, bytes, reinterpret_cast<std::uint8_t*>(out + at));
    };
    for (std::size_t at = 0; at + 16 < size; at += 16) put_block(at);
    put_block(size - 16);  // overlaps the one before
    return out + size;
  }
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
    record.cigar = hit.cigar;
    record.score = hit.score;
    record.mismatches = {mismatches, hit.mismatches};
    put(record, buffer);
    mismatches += hit.mismatches;
  }
}

std::uint32_t mate_score(const Record& record) {
  constexpr std::uint8_t kLeastGood = 15;
  std::uint32_t sum = 0;
  for (const char letter : record.mate->qualities) {
    const std::uint8_t quality = letter - '!';
    sum += static_cast<std::uint8_t>(quality >= kLeastGood ? quality : 0);
  }
  return sum;
}

char* put_bases(char* out, std::string_view bases, bool reverse) {
  return reverse ? put_reversed<true>(out, bases) : put_text(out, bases);
}

char* put_qualities(char* out, std::string_view qualities, bool reverse) {
  return reverse ? put_reversed<false>(out, qualities) : put_text(out, qualities);
}

}  // namespace kerrata

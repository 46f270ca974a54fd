#include "stages/query/anchors/context_scan.hpp"

#include <algorithm>
#include <vector>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace kerrata {
namespace {

std::size_t scan_words(std::span<const std::uint64_t> entries, const EntryFilter& filter,
                       std::uint64_t* out) {
  std::size_t count = 0;
  for (const std::uint64_t entry : entries) {
    out[count] = entry;
    count += filter.passes(entry);
  }
  return count;
}

#ifdef __x86_64__
// The exact bits turn most entries away, so only the rest have their mismatches counted.
[[gnu::target("avx2")]] std::size_t scan_avx2(std::span<const std::uint64_t> entries,
                                              const EntryFilter& filter, std::uint64_t* out) {
  const __m256i exact = _mm256_set1_epi64x(filter.exact);
  const __m256i wanted = _mm256_set1_epi64x(filter.value & filter.exact);
  std::size_t count = 0;
  std::size_t i = 0;
  for (; i + 4 <= entries.size(); i += 4) {
    const __m256i four = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(&entries[i]));
    const __m256i equal = _mm256_cmpeq_epi64(_mm256_and_si256(four, exact), wanted);
    if (!_mm256_testz_si256(equal, equal))
      count += scan_words(entries.subspan(i, 4), filter, out + count);
  }
  return count + scan_words(entries.subspan(i), filter, out + count);
}

[[gnu::target("avx512f,avx512vpopcntdq")]] std::size_t scan_avx512(
    std::span<const std::uint64_t> entries, const EntryFilter& filter, std::uint64_t* out) {
  const __m512i value = _mm512_set1_epi64(filter.value);
  const __m512i exact = _mm512_set1_epi64(filter.exact);
  const __m512i counted = _mm512_set1_epi64(filter.counted);
  const __m512i budget = _mm512_set1_epi64(filter.budget);
  std::size_t count = 0;
  for (std::size_t i = 0; i < entries.size(); i += 8) {
    __mmask8 pass = (1U << std::min<std::size_t>(8, entries.size() - i)) - 1;
    const __m512i eight = _mm512_maskz_loadu_epi64(pass, &entries[i]);
    const __m512i bits = eight ^ value;
    const __m512i differing =
        _mm512_popcnt_epi64((bits | _mm512_maskz_srli_epi64(pass, bits, 1)) & counted);
    pass = _mm512_mask_testn_epi64_mask(pass, bits, exact);
    pass = _mm512_mask_cmple_epu64_mask(pass, differing, budget);
    _mm512_storeu_si512(out + count, _mm512_maskz_compress_epi64(pass, eight));
    count += std::popcount(pass);
  }
  return count;
}
#endif

std::vector<EntryScan> available_scans() {
  std::vector<EntryScan> scans{scan_words};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) scans.push_back(scan_avx2);
  if (__builtin_cpu_supports("avx512vpopcntdq")) scans.push_back(scan_avx512);
#endif
  return scans;
}

}  // namespace

std::span<const EntryScan> entry_scans() {
  static const std::vector<EntryScan> scans = available_scans();
  return scans;
}

}  // namespace kerrata

#include "stages/query/anchors/context_scan.hpp"

#include "io/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stages/query/anchors/context_scan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t scan_entries(std::span<const std::uint64_t> entries, const EntryFilter& wanted,
                         std::uint64_t* out) {
  const EntryFilter filter = wanted;  // a copy, which no store to `out` can change
  const hn::CappedTag<std::uint64_t, kScanSlack> words;
  std::size_t count = 0;
  std::size_t i = 0;
  for (; i + Lanes(words) <= entries.size(); i += Lanes(words)) {
    const auto some = LoadU(words, &entries[i]);
    const auto bits = some ^ Set(words, filter.value);
    const auto exact = (bits & Set(words, filter.exact)) == Zero(words);
    // The exact bits turn most entries away, which pays where no instruction counts bits.
    if (HWY_TARGET != HWY_AVX3_DL && AllFalse(words, exact)) continue;
    const auto differing =
        PopulationCount((bits | hn::ShiftRight<1>(bits)) & Set(words, filter.counted));
    const auto passed = AndNot(differing > Set(words, filter.budget), exact);
    StoreU(Compress(some, passed), words, out + count);
    count += CountTrue(words, passed);
  }
  for (; i < entries.size(); ++i) {
    out[count] = entries[i];
    count += filter.passes(entries[i]);
  }
  return count;
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
std::size_t kerrata::scan_entries(std::span<const std::uint64_t> entries, const EntryFilter& filter,
                                  std::uint64_t* out) {
  return KERRATA_DISPATCH(scan_entries)(entries, filter, out);
}
#endif

#include "stages/query/anchors/context_scan.hpp"

#include "io/vectors.hpp"

#define HWY_TARGET_INCLUDE "stages/query/anchors/context_scan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t scan_entries(std::span<const std::uint64_t> entries, const EntryFilter& wanted,
                         std::uint64_t* out) {
  const EntryFilter filter = wanted;  // a copy, which no store to `out` can change
  const hn::CappedTag<std::uint64_t, 8> words;
  std::size_t count = 0;
  std::size_t i = 0;
  for (; i + Lanes(words) <= entries.size(); i += Lanes(words)) {
    const auto bits = LoadU(words, &entries[i]) ^ Set(words, filter.value);
    const auto exact = (bits & Set(words, filter.exact)) == Zero(words);
    if (AllFalse(words, exact)) continue;  // as most are
    const auto differing =
        PopulationCount((bits | hn::ShiftRight<1>(bits)) & Set(words, filter.counted));
    std::uint8_t passed[8];
    StoreMaskBits(words, AndNot(differing > Set(words, filter.budget), exact), passed);
    // Highway's Compress() would copy a table to the stack on each call.
    for (std::size_t lane = 0; lane < Lanes(words); ++lane) {
      out[count] = entries[i + lane];
      count += passed[0] >> lane & 1;
    }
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

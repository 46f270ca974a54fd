#include "stages/sync/sync_rule.hpp"

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <mutex>
#include <vector>

#include "stages/text/alphabet.hpp"

namespace kerrata {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::uint16_t kNoId = 0xFFFF;
constexpr unsigned kLanes = 8;
constexpr unsigned kVectors = 4;  // that share a loop over the window
constexpr unsigned kBlock = 256;  // positions marked at a time

std::uint16_t id_of(std::uint64_t word, unsigned length) {
  for (unsigned period = 1; period <= length / 2; ++period) {
    if (word >> 2 * period == (word & low_bits(2 * (length - period)))) return kNoId;
  }
  const std::uint64_t mirrored = reverse_complement(word) >> (64 - 2 * length);
  return scramble(std::min(word, mirrored) + 1) % kNoId;
}

const std::uint16_t* id_table(unsigned length) {
  static std::array<std::vector<std::uint16_t>, SyncShape::kLongestWord + 1> tables;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  std::vector<std::uint16_t>& table = tables[length];
  for (std::uint64_t word = table.size(); word >> 2 * length == 0; ++word) {
    table.push_back(id_of(word, length));
  }
  return table.data();
}

// One bit for each of the kVectors * kLanes fragments whose words' ids start at `ids`.
std::uint64_t choose(const std::uint16_t* ids, unsigned window) {
  const hn::FixedTag<std::uint16_t, kLanes> lanes;
  hn::Vec<decltype(lanes)> inner[kVectors];
  for (auto& least : inner) least = Set(lanes, kNoId - 1);
  for (unsigned offset = 1; offset < window; ++offset) {
    for (std::size_t i = 0; i < kVectors; ++i)
      inner[i] = Min(inner[i], LoadU(lanes, ids + i * kLanes + offset));
  }
  std::uint64_t chosen = 0;
  for (std::size_t i = 0; i < kVectors; ++i, ids += kLanes) {
    const auto outer = Min(LoadU(lanes, ids), LoadU(lanes, ids + window));
    std::uint8_t bits[8];
    StoreMaskBits(lanes, Min(inner[i], outer) == outer, bits);
    chosen |= std::uint64_t{bits[0]} << i * kLanes;
  }
  return chosen;
}

}  // namespace

SyncRule::SyncRule(SyncShape shape) : SyncShape(shape) {
  assert(word >= 1 && word <= kLongestWord && window >= 1 && fragment() <= kLongestFragment);
  ids_ = id_table(word);
}

void SyncRule::mark(const std::uint64_t* words, std::uint64_t begin, std::uint64_t count,
                    std::uint64_t* marks) const {
  constexpr unsigned kWordsALoad = 16;
  std::uint16_t ids[kBlock + kLongestFragment + 2 * kWordsALoad] = {};
  const unsigned shift = 64 - 2 * (word + kWordsALoad - 1);
  const std::uint64_t mask = low_bits(2 * word);
  for (std::uint64_t done = 0; done < count; done += kBlock) {
    const unsigned size = std::min<std::uint64_t>(kBlock, count - done);
    for (unsigned i = 0; i < size + window; i += kWordsALoad) {
      const std::uint64_t bases = word_at(words, 2 * (begin + done + i)) >> shift;
      for (unsigned j = 0; j < kWordsALoad; ++j)
        ids[i + j] = ids_[bases >> 2 * (kWordsALoad - 1 - j) & mask];
    }
    std::uint64_t* out = marks + done / 64;
    std::fill_n(out, divide_up(size, 64), 0);
    for (unsigned i = 0; i < size; i += kVectors * kLanes)
      out[i / 64] |= choose(ids + i, window) << i % 64;
  }
  if (count % 64 != 0) marks[count / 64] &= low_bits(count % 64);
}

}  // namespace kerrata

#include "stages/sync/sync_rule.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <mutex>
#include <vector>

#include "stages/sync/word_ids.hpp"
#include "stages/text/alphabet.hpp"

namespace kerrata {
namespace {

std::uint16_t tabled_id(std::uint64_t word, unsigned length) {
  for (unsigned period = 1; period <= length / 2; ++period) {
    if (word >> 2 * period == (word & low_bits(2 * (length - period)))) return kNoWordId;
  }
  const std::uint64_t mirrored = reverse_complement(word) >> (64 - 2 * length);
  return scramble(std::min(word, mirrored) + 1) % kNoWordId;
}

const std::uint16_t* id_table(unsigned length) {
  static std::array<std::vector<std::uint16_t>, SyncShape::kLongestWord + 1> tables;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  std::vector<std::uint16_t>& table = tables[length];
  for (std::uint64_t word = table.size(); word >> 2 * length == 0; ++word) {
    table.push_back(tabled_id(word, length));
  }
  return table.data();
}

}  // namespace

SyncRule::SyncRule(SyncShape shape) : SyncShape(shape) {
  assert(word >= 1 && word <= kLongestWord && window >= 1 && fragment() <= kLongestFragment);
  if (tabled || word > kLongestHashedWord) table_ = id_table(word);
}

void SyncRule::find_ids(const std::uint64_t* words, std::uint64_t begin, unsigned count,
                        std::uint16_t* ids) const {
  if (table_ == nullptr) return hash_word_ids(words, begin, count, word, ids);
  constexpr unsigned kStep = 16;
  const unsigned shift = 64 - 2 * (word + kStep - 1);
  const std::uint64_t mask = low_bits(2 * word);
  for (unsigned i = 0; i < count; i += kStep) {
    const std::uint64_t bases = word_at(words, 2 * (begin + i)) >> shift;
    for (unsigned j = 0; j < kStep; ++j) ids[i + j] = table_[bases >> 2 * (kStep - 1 - j) & mask];
  }
}

void SyncRule::mark(const std::uint64_t* words, std::uint64_t begin, std::uint64_t count,
                    std::uint64_t* marks) const {
  constexpr unsigned kBlock = 256;  // positions marked at a time
  alignas(64) std::uint16_t ids[kBlock + kLongestFragment + kIdsAStep];
  for (std::uint64_t done = 0; done < count; done += kBlock) {
    const unsigned size = std::min<std::uint64_t>(kBlock, count - done);
    find_ids(words, begin + done, size + window, ids);
    std::fill_n(ids + size + window, kIdsAStep, 0);
    mark_least_at_ends(ids, size, window, marks + done / 64);
  }
}

}  // namespace kerrata

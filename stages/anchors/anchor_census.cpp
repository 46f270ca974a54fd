#include "stages/anchors/anchor_census.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "stages/anchors/anchor.hpp"
#include "stages/parallel.hpp"
#include "stages/sync/sync.hpp"

namespace kerrata {
namespace {

// One thread's additions to shared counters. It sums those to the same few first, or in a tandem
// repeat all threads would take turns at one cache line.
class Tally {
 public:
  explicit Tally(std::uint32_t* counters) : counters_(counters) {}
  Tally(const Tally&) = delete;
  ~Tally() {
    for (const Pending pending : pending_) pass_on(pending);
  }

  void add(std::uint32_t counter) {
    Pending& pending = pending_[counter % pending_.size()];
    if (pending.counter != counter) pass_on(std::exchange(pending, {counter, 0}));
    ++pending.count;
  }

 private:
  struct Pending {
    std::uint32_t counter;
    std::uint32_t count;
  };

  void pass_on(Pending pending) {
    if (pending.count == 0) return;
#pragma omp atomic
    counters_[pending.counter] += pending.count;
  }

  std::uint32_t* counters_;
  std::array<Pending, 1024> pending_{};
};

}  // namespace

// A sampled group is known by the hash bits that did not select it, and has a counter. There are
// more counters than sampled anchors, so a group seems about one anchor larger than it is.
AnchorCensus AnchorCensus::take(const TextView& text, SyncShape shape, int threads) {
  constexpr std::size_t kPieceWords = 1 << 10;
  const auto expected = static_cast<std::uint64_t>(shape.density() * text.size());
  const unsigned counter_bits = std::min(bits_for(expected) + 2, 22U);
  const unsigned sampling_bits = std::max(bits_for(expected), counter_bits) - counter_bits;
  std::vector<std::uint32_t> counters(std::size_t{1} << counter_bits);

  AnchorCensus census;
  census.fragments = mark_text(
      text, shape, threads, [&](std::uint64_t begin, std::span<const std::uint64_t> marks) {
        parallel_for(divide_up(marks.size(), kPieceWords), threads, [&](std::size_t piece, int) {
          Tally tally(counters.data());
          for (std::size_t word = piece * kPieceWords;
               word < std::min((piece + 1) * kPieceWords, marks.size()); ++word) {
            for (std::uint64_t left = marks[word]; left != 0; left &= left - 1) {
              const std::uint64_t position = begin + 64 * word + std::countr_zero(left);
              const std::uint64_t hash =
                  FragmentStrands(text.word(position), shape.fragment()).key().hash;
              if ((hash & low_bits(sampling_bits)) == 0) tally.add(hash >> (64 - counter_bits));
            }
          }
        });
      });
  for (const std::uint64_t size : counters)
    census.by_group_bits[bits_for(size)] += size << sampling_bits;
  return census;
}

}  // namespace kerrata

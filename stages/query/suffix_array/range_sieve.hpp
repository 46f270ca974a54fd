// Turns ranges of the suffix array into candidates. Most entries fail on their context, or on one
// word of the text, and never reach the verifier.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "stages/context/context.hpp"
#include "stages/query/suffix_array/piece_search.hpp"
#include "stages/query/verifier.hpp"

namespace kerrata {

class RangeSieve final : public CandidateSource {
 public:
  RangeSieve(const StageSet& stages, const Switches& switches, Verifier& verifier);

  unsigned context_bits() const { return context_ ? context_->bits() : 0; }

  // A task's ranges are next to each other. Their candidates are verified before it returns.
  void offer(std::span<const PieceSearch> searches, std::span<const PieceRange> ranges);

  bool owns(const Candidate& candidate, Mismatches& mismatches) const override;

 private:
  static constexpr std::size_t kQueue = 1024;
  static constexpr std::size_t kAhead = 24;

  // A word of the pattern, away from the piece if possible, that a candidate is held against first.
  struct Sieve {
    std::uint64_t word;
    std::uint64_t marks;
    std::uint64_t shift;        // from the piece's position to the word's, modulo 2^64
    std::uint64_t first, span;  // the piece's positions at which the pattern is within the text
    int most;
    ContextFilter filter;
  };

  Sieve make_sieve(const PieceSearch& search) const;
  // An exact search has little for the context to reject.
  bool filters(const PieceRange& range) const { return context_ && sieves_[range.search].most > 0; }
  void prefetch(const PieceRange& range) const;
  void queue(std::span<const PieceRange> ranges);
  void queue_range(const PieceRange& range);
  void draw(Task& task, std::span<const PieceRange> ranges);
  void drain();
  template <unsigned Bits>
  std::size_t sift();

  SuffixArrayView array_;
  std::optional<ContextView> context_;
  Verifier& verifier_;
  std::span<const PieceSearch> searches_;
  std::vector<Sieve> sieves_;
  std::vector<PieceRange> small_;
  std::size_t queued_ = 0;
  std::array<std::uint64_t, kQueue + kAhead> entries_{};  // ranks, then positions
  std::array<std::uint16_t, kQueue + kAhead> entry_searches_{};
};

}  // namespace kerrata

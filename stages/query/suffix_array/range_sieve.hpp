// Turns ranges of the suffix array into candidates. Most entries fail on their context, or on two
// words of the text, and never reach the verifier.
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

  const ContextView* context() const { return context_ ? &*context_ : nullptr; }
  unsigned context_bits() const { return context_ ? context_->bits() : 0; }

  // A task's ranges are next to each other. Their candidates are verified before it returns.
  void offer(std::span<const PieceSearch> searches, std::span<const PieceRange> ranges);

  bool owns(const Candidate& candidate, Mismatches& mismatches) const override;

 private:
  static constexpr std::size_t kQueue = 1024;
  static constexpr std::size_t kAhead = 32;
  static constexpr unsigned kWords = 2;

  // Letters of the pattern, away from the piece if it is long, that an entry is held against first.
  struct Sieve {
    std::uint64_t words[kWords];
    std::uint64_t marks[kWords];
    // A piece owns only hits with `fewest` mismatches before it, at the letters marked `earlier`.
    std::uint64_t earlier[kWords];
    std::uint64_t shift;        // from the piece's position to the words', modulo 2^64
    std::uint64_t first, span;  // the piece's positions at which the pattern is within the text
    int fewest;
    int most;
    bool made;
  };

  void make_sieve(std::size_t search);
  // An exact search of all suffixes has little for the context to reject.
  bool filters(const PieceRange& range) const {
    return context_ && (searches_[range.search].task->most > 0 || array_.sampling() > 1);
  }
  std::uint64_t first_lines(const PieceRange& range) const;
  void prefetch(const PieceRange& range) const;
  void queue(std::span<const PieceRange> ranges);
  void queue_range(const PieceRange& range);
  void draw(Task& task, std::span<const PieceRange> ranges);
  void drain();
  template <unsigned Bits, unsigned Words>
  std::size_t sift();

  SuffixArrayView array_;
  std::optional<ContextView> context_;
  Verifier& verifier_;
  std::span<const PieceSearch> searches_;
  bool one_word_ = false;      // whether that holds each of their patterns
  std::vector<Sieve> sieves_;  // by search, each made when first needed
  std::vector<ContextFilter> filters_;
  std::vector<PieceRange> small_;
  std::size_t queued_ = 0;
  std::array<std::uint64_t, kQueue + kAhead> entries_{};  // ranks, then positions
  std::array<std::uint16_t, kQueue> entry_searches_{};
};

}  // namespace kerrata

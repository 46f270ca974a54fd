// Checks the entries of ranges against the text, many at a time, and reports the hits.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "stages/context/context.hpp"
#include "stages/query/mismatch_finder.hpp"
#include "stages/query/suffix_array/piece_search.hpp"

namespace kerrata {

class CandidateChecker {
 public:
  // The experiment context=0 ignores the context stage.
  CandidateChecker(const StageSet& stages, const Switches& switches);

  unsigned context_bits() const { return context_ ? context_->bits() : 0; }

  // A task's ranges are next to each other. If they have more entries than the task's limit, those
  // are visited in an order drawn from its seed.
  void check(std::span<const PieceSearch> searches, std::span<const PieceRange> ranges);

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
    bool may_jump;
    ContextFilter filter;
  };

  Sieve make_sieve(const PieceSearch& search) const;
  // An exact search has little for the context to reject.
  bool filters(const PieceRange& range) const { return context_ && sieves_[range.search].most > 0; }
  void prefetch(const PieceRange& range) const;
  void queue(std::span<const PieceRange> ranges);
  void queue_range(const PieceRange& range);
  void queue_shuffled(Task& task, std::span<const PieceRange> ranges);
  void drain();
  template <unsigned Bits>
  std::size_t sift();
  void verify(std::size_t search, std::uint64_t position);

  SuffixArrayView array_;
  std::optional<ContextView> context_;
  std::array<MismatchFinder, 2> finders_;  // by strand
  const Task* finders_task_ = nullptr;
  std::span<const PieceSearch> searches_;
  std::vector<Sieve> sieves_;
  std::vector<std::uint64_t> block_ends_;
  std::vector<PieceRange> blocks_;
  std::size_t queued_ = 0;
  std::array<std::uint64_t, kQueue + kAhead> entries_{};  // ranks, then positions
  std::array<std::uint16_t, kQueue + kAhead> entry_searches_{};
};

}  // namespace kerrata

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
  void prepare(const PieceSearch& search, PieceTests& tests) const;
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

  SuffixArrayView array_;
  std::optional<ContextView> context_;
  Verifier& verifier_;
  std::span<const PieceSearch> searches_;
  unsigned words_ = 0;             // of a sieve that any of their patterns reaches
  std::vector<PieceTests> tests_;  // by search
  std::vector<PieceRange> small_;
  std::size_t queued_ = 0;
  std::array<std::uint64_t, kMostQueued + ContextView::kOverrun> entries_{};
};

}  // namespace kerrata

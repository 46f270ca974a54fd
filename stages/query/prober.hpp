// Searches pieces of patterns, with no gaps, through whatever structure suits each piece. Their
// hits are the diagonals on which a search with gaps, or in part, has to look.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stages/query/searcher.hpp"

namespace kerrata {

struct Probe {
  std::uint32_t begin;  // in the pattern as given
  std::uint32_t end;
  int most;
  // If there are any, they are searched in place of [begin, end); see Pattern::assign_letters.
  std::vector<std::uint32_t> letters{};
};

// Is told of each task in turn.
class ProbeListener {
 public:
  virtual ~ProbeListener() = default;

  // The diagonal of a hit is its position less `offset`, which goes by the hit's strand.
  virtual void take(std::span<const Hit> hits, std::array<std::int64_t, 2> offsets) = 0;
  // It is not `whole` if a probe had more hits than the task's limit.
  virtual void finish(Task& task, bool whole) = 0;
};

class Prober {
 public:
  Prober(const StageSet& stages, const Switches& switches)
      : text_(stages["text"]), searcher_(stages, switches), pieces_(kPieces), waiting_(kPieces) {}

  // The expected nanoseconds of a probe in random text, if each hit takes `per_hit` more.
  double cost(std::uint32_t length, int most, double per_hit);

  void listen(ProbeListener& listener) {
    listener_ = &listener;
    count_ = 0;
    whole_ = true;
  }
  // The probes, of which there is one at least, wait for others until run().
  void add(Task& task, std::span<const Probe> probes, std::uint64_t limit = kNoLimit);
  void run();

 private:
  static constexpr std::size_t kPieces = 2 * Searcher::kBatch;

  struct Waiting {
    Task* task;
    std::array<std::int64_t, 2> offsets;
    bool last;
  };

  TextView text_;
  Searcher searcher_;
  ProbeListener* listener_ = nullptr;
  std::vector<Task> pieces_;
  std::vector<Waiting> waiting_;
  std::size_t count_ = 0;
  bool whole_ = true;
  Task sample_;
};

}  // namespace kerrata

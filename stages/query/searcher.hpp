// Finds the hits of batches of patterns, each through the cheapest structure the index has.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "io/store/stage_files.hpp"
#include "stages/query/search_counts.hpp"
#include "stages/query/switches.hpp"
#include "stages/query/task.hpp"

namespace kerrata {

struct Goal {
  int mismatches = 0;
  bool best_stratum_only = false;
  // Stop at this many hits. If `ranked`, none left out has fewer mismatches than one kept.
  std::uint64_t limit = Task::kNoLimit;
  bool ranked = true;
};

struct Answer {
  // Fewest mismatches first. Which hits a limit keeps, and their order within a stratum, depend on
  // the pattern, its seed and the index alone.
  std::span<const Hit> hits;
  // There are more than Searcher::kMostHeld wanted hits: `hits` is empty, and stream() gives them.
  bool overflowed = false;
};

// One for each thread. Add up to kBatch patterns, search, read the answers, clear, and so on.
class Searcher {
 public:
  static constexpr std::size_t kBatch = 64;
  static constexpr std::size_t kMostHeld = 1 << 16;

  // `switches` are the values of --x-set. With structure=N, the structure numbered N in
  // search_counts.hpp serves all it can.
  explicit Searcher(const StageSet& stages, const Switches& switches = {});
  Searcher(Searcher&&) noexcept;
  ~Searcher();

  void clear();
  std::size_t size() const;
  // Each takes the next slot, from 0. A pattern of Goal::mismatches letters or fewer has no hits.
  void add_read(std::string_view bases, Strands strands, std::uint64_t seed);
  void add_pattern(const Pattern& pattern, Strands strands);

  void search(const Goal& goal);
  Answer answer(std::size_t slot) const;
  const Pattern& pattern(std::size_t slot, bool reverse) const;

  // Passes the slot's hits of `fewest` to `most` mismatches to `consumer` in bounded pieces, in the
  // same order on every call. Other slots keep their answers.
  void stream(std::size_t slot, int fewest, int most, const HitConsumer& consumer);

  // Of every search() so far.
  const SearchCounts& counts() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kerrata

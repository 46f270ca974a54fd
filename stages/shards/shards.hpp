// The layout of an index that is too large for the memory it is to be searched in.
//
// Such an index has the whole text, and no other stage of its own. Each shard is an ordinary index
// of a stretch of that text, as one contig, which runs on into the next stretch:
//
//   text     | letters        | letters        | the rest |
//   shard 0  |----------------|-overlap-|
//   shard 1                   |----------------|-overlap-|
//   shard 2                                    |----------|
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "io/limits.hpp"
#include "stages/stage.hpp"
#include "stages/text/text_view.hpp"

namespace kerrata {

// Stands for all shards in the plan. It has no build(), as each shard is planned by itself.
extern const Stage kShardsStage;

// The bytes of an index that a search may hold at once within `memory`, and the least memory, in
// whole MiB, that has room for `bytes`.
std::uint64_t index_room(std::uint64_t memory);
std::uint64_t memory_for_room(std::uint64_t bytes);

struct ShardParameters {
  static constexpr std::uint64_t kMostShards = 400;

  std::uint64_t letters = 1;
  std::uint64_t overlap = 1024;
  std::uint64_t bytes = 0;     // the most that each may take
  std::uint64_t switches = 0;  // a checksum of the --x-set values that each is planned with

  void each_field(auto&& visit) {
    visit("letters", letters, 1, kMaxTextLength);
    visit("overlap", overlap, 2 * kMaxMismatches, kMaxPatternLength);  // room for any probe
    visit("bytes", bytes, 0, low_bits(60));
    visit("switches", switches);
  }
  std::uint64_t count(std::uint64_t length) const { return divide_up(length, letters); }
  // Of a text of `length` letters, with the overlap.
  Segment stretch(std::uint64_t number, std::uint64_t length) const {
    return {number * letters, std::min((number + 1) * letters + overlap, length)};
  }
  void validate(const Plan& plan) const;
  std::string explain(const Plan& plan) const;
};

// The records of its stages are named NAME.STAGE.
std::string shard_name(std::uint64_t number);

// Writes the shard's text stage, with its ShardFacts. The caller commits it.
void write_shard_text(const TextView& text, const ShardParameters& shards, std::uint64_t number,
                      StageWriter& output, const std::filesystem::path& scratch);

}  // namespace kerrata

#include "pipeline/build/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/store/checksum.hpp"
#include "io/units.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kLeastRoom = 1 << 20;

NamedValues overrides_for_shards(NamedValues overrides) {
  std::erase_if(overrides, [](const auto& one) {
    return one.first.starts_with("shards") || one.first.starts_with("tuning.");
  });
  return overrides;
}

std::uint64_t checksum_of_values(const NamedValues& values) {
  std::string all;
  for (const auto& [name, value] : values) all += fmt::format("{}={}\n", name, value);
  return values.empty() ? 0 : checksum_of(all);
}

std::uint64_t count_gaps(const TextView& text, Segment stretch) {
  std::uint64_t gaps = 0;
  for (std::uint64_t at = stretch.begin; at < stretch.end;) {
    const Segment segment = text.segment_from(at);
    gaps += segment.begin > at;
    at = segment.end;
  }
  return gaps;
}

// A size that the planner is sure to accept for every shard.
std::uint64_t least_shard_bytes(const TextView& text, const ShardParameters& shards) {
  constexpr std::uint64_t kTableBytes = 4 << 10;
  constexpr std::uint64_t kBytesAGap = 40;
  std::uint64_t least = 0;
  for (std::uint64_t number = 0; number < shards.count(text.size()); ++number) {
    const Segment stretch = shards.stretch(number, text.size());
    const std::uint64_t length = stretch.end - stretch.begin;
    const std::uint64_t gaps = count_gaps(text, stretch);
    const TextFacts facts{text.alphabet(), length, length, 1, gaps + 1, gaps, bits_for(length)};
    const std::uint64_t text_bytes = length * text.bits() / 8 + kTableBytes + kBytesAGap * gaps;
    least = std::max(least, least_index_size(facts, text_bytes));
  }
  return least;
}

// As few as can hold `bytes` between them, with each in `room`.
std::uint64_t letters_a_shard(const TextView& text, ShardParameters shards, std::uint64_t bytes,
                              std::uint64_t room) {
  const std::uint64_t by_length = divide_up(text.size(), kMaxContigLength - shards.overlap);
  std::uint64_t count = std::max(divide_up(bytes, room), by_length);
  for (count = std::min(count, ShardParameters::kMostShards);; ++count) {
    shards.letters = divide_up(text.size(), count);
    if (count == ShardParameters::kMostShards || least_shard_bytes(text, shards) <= room)
      return shards.letters;
  }
}

void require_room(std::uint64_t bytes, std::uint64_t room, std::string_view what) {
  if (bytes <= room) return;
  throw Error(fmt::format("a search must hold {}, {}: give --align-memory {}M or more", what,
                          format_size(bytes), memory_for_room(bytes) >> 20));
}

Plan plan_shards(Plan plan, std::uint64_t useful, std::uint64_t room, const StageReader& stage,
                 const NamedValues& overrides) {
  const TextView text(stage);
  const std::uint64_t own = kManifestBytes + stage.record().bytes();
  ShardParameters& shards = plan.shards.emplace();
  plan.replace(plan_group(overrides, "shards"));
  if (!overrides.contains("shards.letters"))
    shards.letters = letters_a_shard(text, shards, useful - std::min(useful, own), room);
  plan.validate();

  const std::uint64_t count = shards.count(text.size());
  const std::uint64_t least = least_shard_bytes(text, shards);
  require_room(least, room, "a shard");
  if (const std::uint64_t required = own + count * least; required > plan.tuning.index_size) {
    throw Error(
        fmt::format("the text and its sparsest shards take {0}: give --index-size {0} or more",
                    format_size(required)));
  }
  const std::uint64_t most = std::min(room, (plan.tuning.index_size - own) / count);
  shards.bytes = overrides.contains("shards.bytes") ? shards.bytes : most;
  FieldRange{least, most}.check("shards.bytes", shards.bytes);
  shards.switches = checksum_of_values(overrides_for_shards(overrides));
  const bool dna = text.alphabet() == Alphabet::kDna;
  plan.crowds = Crowds::sample(text, dna ? SyncParameters::propose(plan) : std::nullopt);
  return plan;
}

}  // namespace

Plan make_layout(Tuning tuning, std::uint64_t align_memory, const StageReader& text,
                 const NamedValues& overrides, int threads) {
  constexpr std::uint64_t kMostUsefulBytesALetter = 32;
  const bool forced = !plan_group(overrides, "shards").empty();
  const bool ruled_out = overrides.contains("shards") && overrides.at("shards") == 0;
  if (ruled_out || (align_memory == 0 && !forced))
    return make_plan(tuning, text, overrides, threads);

  Plan plan;
  plan.tuning = tuning;
  plan.text = text.facts<TextFacts>();
  plan.replace(plan_group(overrides, "tuning"));
  const std::uint64_t room = align_memory == 0 ? low_bits(60) : index_room(align_memory);
  require_room(text.record().bytes() + kLeastRoom, room, "the text and a little more");

  // A small text's cap is far above what it needs, which is no reason for shards.
  std::uint64_t& size = plan.tuning.index_size;
  const std::uint64_t useful = size == 0
                                   ? proportional_index_size(plan.text)
                                   : std::min(size, kMostUsefulBytesALetter * plan.text.length);
  if (size == 0) size = default_index_size(plan.text);
  const std::uint64_t least = least_index_size(plan.text, text.record().bytes());
  if (forced || std::max(useful, least) > room)
    return plan_shards(plan, useful, room, text, overrides);
  size = std::min(size, room);
  return make_plan(plan.tuning, text, overrides, threads);
}

Plan make_shard_plan(const Plan& whole, const StageReader& text, const NamedValues& overrides,
                     int threads) {
  Tuning tuning = whole.tuning;
  tuning.index_size = whole.shards->bytes;
  return make_plan(tuning, text, overrides_for_shards(overrides), threads);
}

}  // namespace kerrata

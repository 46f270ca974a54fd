#include "stages/shards/shards.hpp"

#include <fmt/core.h>

#include "io/units.hpp"
#include "stages/costs.hpp"
#include "stages/plan.hpp"
#include "stages/text/text_builder.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kMiB = 1 << 20;
// A search keeps this, and an eighth of its memory, for the program and its reads.
constexpr std::uint64_t kSearchBytes = 56 * kMiB;

// Of one shard. Its size is taken to be its cap, unless that is more than so short a text can use.
StageEstimate estimate(const Plan& plan, std::uint64_t) {
  constexpr std::uint64_t kMostBytesALetter = 12;
  // For dealing every suffix, or else for sorting the anchors and holding their largest group.
  const double scratch_a_letter =
      std::max(2 + 2 * plan.crowds.prefix, 16 * plan.crowds.anchors + 40 * plan.crowds.group);
  const std::uint64_t letters = plan.shards->stretch(0, plan.text.length).end;
  return {std::min(plan.shards->bytes, kMostBytesALetter * letters),
          static_cast<std::uint64_t>(scratch_a_letter * letters),
          1e-9 * costs::kBuildArrayLetter * letters};
}

// Every gap gets one letter, which neither dna nor protein has.
void spell(const TextView& text, std::uint64_t begin, std::uint64_t end, std::string& letters) {
  letters.clear();
  while (begin < end) {
    const Segment segment = text.segment_from(begin);
    const std::uint64_t first = std::clamp(segment.begin, begin, end);
    letters.append(first - begin, '-');
    begin = std::clamp(segment.end, first, end);
    if (first < begin) text.append_letters(first, begin, letters);
  }
}

}  // namespace

const Stage kShardsStage{"shards", {}, estimate, nullptr};

std::uint64_t index_room(std::uint64_t memory) {
  return std::max(memory - memory / 8, kSearchBytes) - kSearchBytes;
}

std::uint64_t memory_for_room(std::uint64_t bytes) {
  return divide_up(8 * (bytes + kSearchBytes), 7 * kMiB) * kMiB;
}

void ShardParameters::validate(const Plan& plan) const {
  FieldRange{divide_up(plan.text.length, kMostShards), kMaxContigLength - overlap}.check(
      "shards.letters", letters);
}

std::string ShardParameters::explain(const Plan& plan) const {
  return fmt::format(
      "The text is cut into {} shards of {} letters, each with an index of at most {}, so that a "
      "search can hold one at a time.",
      count(plan.text.length), format_count(letters), format_size(bytes));
}

std::string shard_name(std::uint64_t number) { return fmt::format("shard_{}", number); }

void write_shard_text(const TextView& text, const ShardParameters& shards, std::uint64_t number,
                      StageWriter& output, const std::filesystem::path& scratch) {
  constexpr std::uint64_t kPiece = 1 << 16;
  const Segment stretch = shards.stretch(number, text.size());
  TextBuilder builder(text.alphabet(), output, scratch, [](const std::string&) {});
  builder.begin_contig(shard_name(number), "the reference");
  std::string letters;
  for (std::uint64_t at = stretch.begin; at < stretch.end; at += kPiece) {
    spell(text, at, std::min(at + kPiece, stretch.end), letters);
    builder.append(letters);
  }
  builder.finish();
  output.record(ShardFacts{stretch.begin, std::min(stretch.begin + shards.letters, text.size()),
                           shards.overlap});
}

}  // namespace kerrata

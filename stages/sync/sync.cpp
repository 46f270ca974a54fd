#include "stages/sync/sync.hpp"

#include <algorithm>
#include <vector>

#include "stages/parallel.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kPieceWords = 1 << 10;
constexpr std::uint64_t kRoundWords = 1 << 17;

// Marks the positions from `begin`, a multiple of 64, that `marks` has bits for.
void mark_piece(const SyncRule& rule, const TextView& text, std::uint64_t begin,
                std::span<std::uint64_t> marks) {
  const std::uint64_t end = begin + 64 * marks.size();
  std::uint64_t found[kPieceWords];
  for (Segment segment = text.segment_from(begin); segment.begin < std::min(end, text.size());
       segment = text.segment_from(segment.end)) {
    if (segment.end - segment.begin < rule.fragment()) continue;
    const std::uint64_t first = std::max(begin, segment.begin);
    const std::uint64_t last = std::min(end, segment.end - rule.fragment() + 1);
    if (first >= last) continue;
    const std::uint64_t aligned = first / 64 * 64;
    rule.mark(text.words(), aligned, last - aligned, found);
    found[0] &= ~low_bits(first - aligned);
    for (std::uint64_t at = aligned; at < last; at += 64) {
      marks[(at - begin) / 64] |= found[(at - aligned) / 64];
    }
  }
}

void build(BuildContext& context) {
  const SyncShape shape = planned_sync_shape(context.plan);
  const TextView text(context.earlier["text"]);
  OutputFile& file = context.output.file("marks");
  const auto write = [&](std::uint64_t begin, std::span<const std::uint64_t> marks) {
    file.put_all(marks);
    context.progress(static_cast<double>(begin) / text.size());
  };
  const std::uint64_t entries = mark_text(text, shape, context.threads, write);
  context.output.facts() = {{"word", shape.word}, {"window", shape.window}, {"entries", entries}};
}

StageEstimate estimate(const Settings& plan, std::uint64_t) {
  return {.bytes = 8 * divide_up(plan.get("text.length"), 64) + kFilePadding,
          .seconds = 2e-9 * plan.get("text.letters")};
}

}  // namespace

const Stage kSyncStage{"sync", {}, estimate, build};

std::uint64_t mark_text(
    const TextView& text, SyncShape shape, int threads,
    const std::function<void(std::uint64_t, std::span<const std::uint64_t>)>& take) {
  const SyncRule rule(shape);
  const std::uint64_t words = divide_up(text.size(), 64);
  std::uint64_t count = 0;
  std::vector<std::uint64_t> marks;
  for (std::uint64_t done = 0; done < words; done += kRoundWords) {
    marks.assign(std::min(kRoundWords, words - done), 0);
    parallel_for(divide_up(marks.size(), kPieceWords), threads, [&](std::size_t piece, int) {
      const std::uint64_t first = piece * kPieceWords;
      mark_piece(rule, text, 64 * (done + first),
                 std::span(marks).subspan(first, std::min(kPieceWords, marks.size() - first)));
    });
    for (const std::uint64_t word : marks) count += std::popcount(word);
    take(64 * done, marks);
  }
  return count;
}

SyncShape planned_sync_shape(const Settings& plan) {
  return {static_cast<unsigned>(plan.get("sync.word")),
          static_cast<unsigned>(plan.get("sync.window"))};
}

SyncShape stored_sync_shape(const StageSet& stages) {
  return {static_cast<unsigned>(stages["sync"].fact("word")),
          static_cast<unsigned>(stages["sync"].fact("window"))};
}

}  // namespace kerrata

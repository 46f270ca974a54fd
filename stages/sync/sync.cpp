#include "stages/sync/sync.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "stages/parallel.hpp"
#include "stages/plan.hpp"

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

void build(BuildContext& context) { context.output.record(*context.plan.sync); }

StageEstimate estimate(const Plan&, std::uint64_t) { return {}; }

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

// Odd fragments are never their own reverse complement.
std::optional<SyncParameters> SyncParameters::propose(const Plan& plan) {
  constexpr unsigned kWidestWindow = 15;
  constexpr unsigned kNarrowestWindow = 3;
  constexpr double kMostChanceAnchors = 48;
  const std::uint64_t piece = plan.tuning.read_length / (plan.tuning.mismatches + 1);
  for (unsigned window = kWidestWindow; window >= kNarrowestWindow; --window) {
    for (unsigned word = kLongestWord; word >= 7; --word) {
      const SyncParameters shape{{word, window}};
      if (shape.span() <= piece && shape.fragment() % 2 == 1 &&
          2.0 * plan.text.letters <= kMostChanceAnchors * std::pow(4.0, shape.fragment())) {
        return shape;
      }
    }
  }
  return std::nullopt;
}

std::optional<SyncParameters> SyncParameters::sparser() const {
  constexpr unsigned kShortestWord = 5;  // shorter ones tie so often that little is saved
  if (word <= kShortestWord) return std::nullopt;
  const unsigned shorter = std::max(word - 2, kShortestWord);
  return SyncParameters{{shorter, fragment() - shorter, tabled}};
}

void SyncParameters::validate(const Plan&) const {
  FieldRange{1, kLongestFragment - word}.check("sync.window", window);
}

}  // namespace kerrata

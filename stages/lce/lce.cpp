#include "stages/lce/lce.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "stages/costs.hpp"
#include "stages/plan.hpp"
#include "stages/suffix_array/padded_text.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kBlock = 64;
constexpr std::uint32_t kLongest = std::numeric_limits<std::uint32_t>::max();
// What the least budget can rank, so that the stage's bytes do not depend on the budget.
constexpr std::uint64_t kMostSamples = kLeastStageMemory * 3 / 4 / SparseSyncArrays::kPeakBytes;

// Kasai's method: a step to the next sample shortens the shared prefix by no more than the step, as
// long as what remains is enough to synchronize.
std::vector<std::uint32_t> shared_with_previous(const TextView& text, const SparseSync& sync) {
  const std::size_t count = sync.samples.size();
  std::vector<std::uint32_t> by_rank(count);
  for (std::size_t sample = 0; sample < count; ++sample) by_rank[sync.ranks[sample]] = sample;
  std::vector<std::uint32_t> shared(count);
  std::uint64_t known = 0;
  for (std::size_t sample = 0; sample + 1 < count; ++sample) {
    const std::uint32_t rank = sync.ranks[sample];
    const std::uint64_t position = sync.position(sample);
    const std::uint64_t previous = sync.position(by_rank[rank - 1]);
    known = rank == 1 ? 0
                      : known + common_prefix(text, position + known, previous + known,
                                              text.size() + sync.reach());
    shared[rank] = std::min<std::uint64_t>(known, kLongest);
    const std::uint64_t step = sync.position(sample + 1) - position;
    known = known >= step + 2 * sync.window ? known - step : 0;
  }
  return shared;
}

// Row r holds, for each block, the minimum of the 2^r blocks from it.
void write_minima(std::span<const std::uint32_t> shared, OutputFile& file) {
  std::vector<std::uint32_t> row(divide_up(shared.size(), kBlock), kLongest);
  for (std::size_t i = 0; i < shared.size(); ++i)
    row[i / kBlock] = std::min(row[i / kBlock], shared[i]);
  for (std::size_t width = 1; width <= row.size(); width *= 2) {
    file.put_all(row);
    for (std::size_t i = 0; i + width < row.size(); ++i) row[i] = std::min(row[i], row[i + width]);
  }
}

std::uint64_t planned_window(const Plan& plan) { return 3 * divide_up(plan.lce->window, 3); }

void build(BuildContext& context) {
  const TextView text(context.earlier["text"]);
  SparseSyncArrays sync =
      find_sparse_sync(text, planned_window(context.plan), kMostSamples, context.threads,
                       [&](double done) { context.progress(0.6 * done); });
  rank_sparse_sync(text, sync, context.threads);
  context.progress(0.9);
  const std::vector<std::uint32_t> shared = shared_with_previous(text, sync.view());
  context.output.record(LceFacts{sync.window});
  context.output.file("samples").put_all(sync.samples);
  context.output.file("ranks").put_all(sync.ranks);
  context.output.file("blocks").put_all(sync.blocks);
  context.output.file("shared").put_all(shared);
  write_minima(shared, context.output.file("minima"));
}

// An upper bound: no text has more than about 6 samples in τ positions, where random text has 2.
StageEstimate estimate(const Plan& plan, std::uint64_t) {
  const std::uint64_t window = planned_window(plan);
  const std::uint64_t letters = plan.text.letters;
  const std::uint64_t samples =
      std::min(kMostSamples, 6 * letters / window + 2 * plan.text.segments + 16);
  const std::uint64_t blocks = std::min(2 * kMostSamples, plan.text.length / window) + 1;
  return {17 * samples + 4 * blocks + 5 * kFilePadding, 0, 1e-9 * costs::kBuildLceLetter * letters};
}

}  // namespace

const Stage kLceStage{"lce", {}, estimate, build};

std::optional<LceParameters> LceParameters::propose(const Plan& plan) {
  constexpr std::uint64_t kLengthWorthJumps = 4000;
  if (plan.tuning.read_length < kLengthWorthJumps) return std::nullopt;
  return {{std::max(LceParameters().window, sparse_window(plan.text.letters, kMostSamples))}};
}

std::string LceParameters::explain(const Plan&) const {
  return "Long patterns are compared by jumps from mismatch to mismatch.";
}

LceView::LceView(const StageSet& stages)
    : text_(stages["text"]),
      sync_{stages["lce"].facts<LceFacts>().window, stages["lce"].array<std::uint64_t>("samples"),
            stages["lce"].array<std::uint32_t>("ranks"),
            stages["lce"].array<std::uint32_t>("blocks")},
      shared_(stages["lce"].array<std::uint32_t>("shared")),
      minima_(stages["lce"].array<std::uint32_t>("minima")) {}

std::uint32_t LceView::extension(std::uint64_t a, std::uint64_t b, std::uint32_t limit) const {
  if (a == b) return limit;
  const std::uint64_t seen = common_prefix(text_, a, b, std::min<std::uint64_t>(limit, reach()));
  if (seen < reach()) return seen;

  const std::size_t sample_a = sync_.next(a);
  const std::size_t sample_b = sync_.next(b);
  const std::uint64_t ahead_a = sync_.position(sample_a) - a;
  const std::uint64_t ahead_b = sync_.position(sample_b) - b;
  const std::uint64_t ahead = std::min(ahead_a, ahead_b);
  if (ahead >= limit) return limit;
  // Two runs of one period part where the shorter ends.
  if (ahead_a != ahead_b) return std::min<std::uint64_t>(limit, ahead + 2 * sync_.window - 1);
  const auto [low, high] = std::minmax(sync_.ranks[sample_a], sync_.ranks[sample_b]);
  return std::min<std::uint64_t>(limit, ahead + least_shared(low + 1, high + 1));
}

std::uint32_t LceView::least_shared(std::size_t begin, std::size_t end) const {
  const auto scan = [&](std::size_t from, std::size_t to) {
    std::uint32_t least = kLongest;
    for (; from < to; ++from) least = std::min(least, shared_[from]);
    return least;
  };
  const std::size_t first = divide_up(begin, kBlock);
  const std::size_t last = end / kBlock;
  if (first >= last) return scan(begin, end);
  const unsigned level = bits_for(last - first) - 1;
  const std::uint32_t* row = &minima_[level * divide_up(shared_.size(), kBlock)];
  return std::min({scan(begin, first * kBlock), row[first], row[last - (std::size_t{1} << level)],
                   scan(last * kBlock, end)});
}

}  // namespace kerrata

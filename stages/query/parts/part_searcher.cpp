#include "stages/query/parts/part_searcher.hpp"

#include <algorithm>
#include <climits>
#include <tuple>

#include "stages/costs.hpp"

namespace kerrata {
namespace {

constexpr std::int64_t kReverse = std::int64_t{1} << 62;
constexpr std::size_t kMostExtended = 16;
constexpr std::size_t kAhead = 8;

void assign_stretch(const GaplessStretch& stretch, std::uint32_t length, Alignment& alignment) {
  const std::int32_t size = stretch.end - stretch.begin;
  alignment.begin = stretch.diagonal + stretch.begin;
  alignment.reverse = stretch.reverse;
  alignment.differences = (size * kMatchScore - stretch.score) / kMismatchLoss;
  alignment.cigar = Cigar(size);
  alignment.cigar.clipped_left = stretch.begin;
  alignment.cigar.clipped_right = length - stretch.end;
  alignment.complete();
}

// Removes each part that shares a pair with a better one. `origins` ascend on each strand.
void drop_outranked(std::vector<Alignment>& parts, std::span<const std::int64_t> origins) {
  const auto rank = [&](std::size_t i) { return std::tuple(-parts[i].score, parts[i].gaps, i); };
  std::vector<bool> outranked(parts.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (std::size_t j = i + 1; j < parts.size() && parts[j].reverse == parts[i].reverse &&
                                origins[j] - origins[i] <= 2 * GapExtender::kMostShift;
         ++j) {
      const std::size_t worse = rank(i) < rank(j) ? j : i;
      if (parts[i].gaps + parts[j].gaps == 0 || outranked[worse]) continue;
      outranked[worse] = parts[i].shares_a_pair(parts[j]);
    }
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (!outranked[i]) std::swap(parts[kept++], parts[i]);
  }
  parts.resize(kept);
}

}  // namespace

PartSearcher::PartSearcher(const StageSet& stages, const Switches& switches, WindowRule rule,
                           bool gaps)
    : rule_(rule),
      prober_(stages, switches),
      stretch_finder_(TextView(stages["text"]), rule),
      tiling_(cheapest_tiling()) {
  if (gaps) extender_.emplace(TextView(stages["text"]));
}

// Probes have a window's mismatches, or none: a window has an exact run of a known length.
PartSearcher::Tiling PartSearcher::cheapest_tiling() {
  constexpr std::uint32_t kSizesTried = 16;
  assert(std::cmp_less(rule_.mismatches, rule_.length));
  Tiling best{};
  double best_cost = Method::kCannot;
  const auto run =
      static_cast<std::uint32_t>(divide_up(rule_.length - rule_.mismatches, rule_.mismatches + 1));
  for (const auto& [whole, most] : {std::pair(run, 0), std::pair(rule_.length, rule_.mismatches)}) {
    const std::uint32_t step = divide_up(whole, 2 * kSizesTried);
    for (std::uint32_t stride = 1; stride + most <= whole && 2 * stride <= whole + 1;
         stride += step) {
      const Tiling tiling{whole - stride + 1, stride, most};
      const double cost = prober_.cost(tiling.size, most, costs::kClippedDiagonal) / stride;
      if (cost >= best_cost) continue;
      best = tiling;
      best_cost = cost;
    }
  }
  return best;
}

// Whatever `stride` offsets a probe may start at, one does.
void PartSearcher::lay_probes(std::uint32_t length) {
  probes_.clear();
  for (std::uint32_t begin = tiling_.stride - 1; begin + tiling_.size <= length;
       begin += tiling_.stride) {
    probes_.push_back({begin, begin + tiling_.size, tiling_.most});
  }
}

void PartSearcher::take(std::span<const Hit> hits, std::array<std::int64_t, 2> offsets) {
  for (const Hit hit : hits) {
    diagonals_.push_back(static_cast<std::int64_t>(hit.position()) - offsets[hit.reverse()] +
                         kReverse * hit.reverse());
  }
  if (diagonals_.size() > 2 * distinct_ + (1 << 16)) drop_repeats();
}

void PartSearcher::drop_repeats() {
  std::sort(diagonals_.begin(), diagonals_.end());
  diagonals_.erase(std::unique(diagonals_.begin(), diagonals_.end()), diagonals_.end());
  distinct_ = diagonals_.size();
}

void PartSearcher::search(Task& task, const Goal& goal, std::vector<Alignment>& parts) {
  parts.clear();
  if (task.length() < rule_.length) return;
  lay_probes(task.length());
  diagonals_.clear();
  distinct_ = 0;
  prober_.listen(*this);
  prober_.add(task, probes_);
  prober_.run();
  find_stretches(task, goal);
  if (!stretches_.empty()) extend_all(task, goal, parts);
}

// Takes the diagonals by falling upper bound, until none can be among the best or matter to the
// goal.
void PartSearcher::find_stretches(const Task& task, const Goal& goal) {
  const auto on_strand = [&](std::int64_t diagonal, auto visit) {
    const bool reverse = diagonal > kReverse / 2;
    visit(task.patterns[reverse], reverse, diagonal - kReverse * reverse);
  };
  const auto find = [&](const Pattern& read, bool reverse, std::int64_t diagonal) {
    stretch_finder_.find(read, reverse, diagonal, stretches_);
  };
  stretches_.clear();
  if (!goal.best_only || diagonals_.size() <= kMostExtended) {
    for (const std::int64_t diagonal : diagonals_) on_strand(diagonal, find);
    return;
  }
  bounded_.clear();
  for (std::size_t i = 0; i < diagonals_.size(); ++i) {
    on_strand(
        diagonals_[std::min(i + kAhead, diagonals_.size() - 1)],
        [&](const Pattern& read, bool, std::int64_t own) { stretch_finder_.prefetch(read, own); });
    on_strand(diagonals_[i], [&](const Pattern& read, bool, std::int64_t own) {
      bounded_.emplace_back(stretch_finder_.upper_bound(read, own), diagonals_[i]);
    });
  }
  int least = INT_MIN;
  std::size_t above = 0;
  for (auto rest = std::span(bounded_); !rest.empty(); rest = rest.subspan(above)) {
    above = std::min(rest.size(), 2 * kMostExtended + stretches_.size());
    std::ranges::nth_element(rest, rest.begin() + above - 1, std::greater());
    for (const auto& [bound, diagonal] : rest.first(above)) on_strand(diagonal, find);
    if (stretches_.size() >= kMostExtended) {
      std::ranges::nth_element(stretches_, stretches_.begin() + kMostExtended - 1, std::greater(),
                               &GaplessStretch::score);
      const int best = std::ranges::max(stretches_, {}, &GaplessStretch::score).score;
      least =
          std::min(stretches_[kMostExtended - 1].score, ScoreSelector::least_needed(goal, best));
    }
    if (rest[above - 1].first < least) return;
  }
}

void PartSearcher::extend_all(const Task& task, const Goal& goal, std::vector<Alignment>& parts) {
  const auto place_of = [](const GaplessStretch& one) {
    return std::tuple(one.reverse, one.diagonal, one.begin);
  };
  // Ties are drawn by lot.
  const auto rank_of = [&](const GaplessStretch& one) {
    return std::pair(
        -one.score, random_bits(~task.selector.seed() + one.begin, 2 * one.diagonal + one.reverse));
  };
  const auto last = stretches_.begin() + std::min(stretches_.size(), kMostExtended) - 1;
  std::ranges::nth_element(stretches_, last, {}, rank_of);
  const auto last_extended = rank_of(*last);
  std::ranges::sort(stretches_, {}, place_of);

  int least = ScoreSelector::least_needed(
      goal, std::ranges::max(stretches_, {}, &GaplessStretch::score).score);
  if (extender_) extender_->forget();
  origins_.clear();
  bool gapped = false;
  Alignment part;
  for (const GaplessStretch& stretch : stretches_) {
    if (extender_ && rank_of(stretch) <= last_extended &&
        extender_->extend(task.patterns[stretch.reverse], stretch, least, part)) {
      gapped = true;
      least = std::max(least, ScoreSelector::least_needed(goal, part.score));
    } else if (stretch.score >= least) {
      assign_stretch(stretch, task.length(), part);
    } else {
      continue;
    }
    parts.push_back(part);
    origins_.push_back(stretch.diagonal);
  }
  if (gapped) drop_outranked(parts, origins_);
}

void PartSearcher::deliver(std::span<const Alignment> parts, const Goal& goal, std::uint64_t seed,
                           const AlignmentConsumer<Alignment>& consumer) {
  scores_.clear();
  for (const Alignment& part : parts) scores_.push_back(part.score);
  selector_.choose(scores_, goal, seed, [&](const Verdict& verdict, auto chosen) {
    pass_on(verdict, chosen, chosen_, consumer,
            [&](Ranked one, Alignment& alignment) { alignment = parts[one.index]; });
  });
}

}  // namespace kerrata

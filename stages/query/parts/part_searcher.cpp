#include "stages/query/parts/part_searcher.hpp"

#include <algorithm>
#include <climits>
#include <tuple>

namespace kerrata {
namespace {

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
      prober_(stages, switches, {rule}),
      stretch_finder_(TextView(stages["text"]), rule) {
  if (gaps) extender_.emplace(TextView(stages["text"]));
}

void PartSearcher::take(Task&, std::span<const Diagonal> diagonals) {
  diagonals_.insert(diagonals_.end(), diagonals.begin(), diagonals.end());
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
  diagonals_.clear();
  distinct_ = 0;
  prober_.listen(*this);
  prober_.add(task, kWindows);
  prober_.run();
  drop_repeats();
  find_stretches(task, goal);
  if (!stretches_.empty()) extend_all(task, goal, parts);
}

// Takes the diagonals by falling upper bound, until none can be among the best or matter to the
// goal.
void PartSearcher::find_stretches(const Task& task, const Goal& goal) {
  const auto find = [&](Diagonal one) {
    stretch_finder_.find(task.patterns[one.reverse()], one.reverse(), one.position(), stretches_);
  };
  stretches_.clear();
  if (!goal.best_only || diagonals_.size() <= kMostExtended)
    return void(std::ranges::for_each(diagonals_, find));
  bounded_.clear();
  for (std::size_t i = 0; i < diagonals_.size(); ++i) {
    const Diagonal one = diagonals_[i];
    const Pattern& read = task.patterns[one.reverse()];
    stretch_finder_.prefetch(read,
                             diagonals_[std::min(i + kAhead, diagonals_.size() - 1)].position());
    bounded_.emplace_back(stretch_finder_.upper_bound(read, one.position()), one);
  }
  int least = INT_MIN;
  std::size_t above = 0;
  for (auto rest = std::span(bounded_); !rest.empty(); rest = rest.subspan(above)) {
    above = std::min(rest.size(), 2 * kMostExtended + stretches_.size());
    std::ranges::nth_element(rest, rest.begin() + above - 1, std::greater());
    for (const auto& [bound, diagonal] : rest.first(above)) find(diagonal);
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

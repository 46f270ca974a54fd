#include "stages/query/pairs/crowd_joiner.hpp"

#include <algorithm>

namespace kerrata {
namespace {

constexpr std::uint64_t kFirstDraw = 32;
constexpr double kMostListed = 1 << 20;
constexpr double kPositionsAHit = 32;  // of a window in a repeat, that cost as much as listing one

// The least distance between two places that both have at most `mismatches` of the pattern. Where
// they overlap, the pattern differs from itself in at most twice as many letters.
std::uint32_t least_shift(const Pattern& pattern, int mismatches) {
  std::uint32_t shift = 1;
  while (pattern.self_mismatches(shift, 2 * mismatches) > 2 * mismatches) ++shift;
  return shift;
}

}  // namespace

CrowdJoiner::Crowd& CrowdJoiner::crowd(int mate, int stratum, bool reverse) {
  return crowds_[4 * stratum + 2 * mate + reverse];
}

void CrowdJoiner::start() {
  seeds_ = 0;
  crowds_.clear();
  crowds_.resize(4 * (std::max(pair_->mates[0].k(), pair_->mates[1].k()) + 1));
  for (const int mate : {0, 1}) {
    const PairTask::Mate& known = pair_->mates[mate];
    for (int stratum = 0; stratum <= known.k(); ++stratum) {
      for (const bool reverse : {false, true}) {
        const bool listed = stratum <= known.listed || !wants(known.strands, reverse);
        crowd(mate, stratum, reverse) = {mate, stratum, reverse, listed ? 0.0 : -1.0, listed, {}};
      }
    }
    for (const Hit hit : known.hits)
      crowd(mate, hit.mismatches(), hit.reverse()).hits.push_back(hit);
  }
  for (Crowd& one : crowds_) {
    std::sort(one.hits.begin(), one.hits.end());
    one.size += static_cast<double>(one.hits.size());
  }
}

void CrowdJoiner::join(PairTask& pair) {
  pair_ = &pair;
  partners_.turn_to(pair);
  start();
  const auto& [first, second] = pair.mates;
  while (!pair.selector.finished()) {
    const int stratum = pair.selector.fewest();
    for (int one = first.paired + 1; one <= first.k(); ++one) {
      for (int two = second.paired + 1; two <= second.k(); ++two) {
        if (pair.stratum(one, two) != stratum) continue;
        for (const bool reverse : {false, true}) {
          join(crowd(0, one, reverse), crowd(1, two, partners_.rule().other_strand(reverse)));
        }
      }
    }
    pair.selector.settle_below(stratum + 1);
  }
  for (const PairTask::Mate& mate : pair.mates) mate.task->avoids_anchors = false;
}

bool CrowdJoiner::is_seen(const Crowd& crowd) const {
  return pair_->mates[crowd.mate].seen[crowd.reverse];
}

// Each search has a new seed: lots that have steered a choice would no longer be fair.
Task& CrowdJoiner::search(const Crowd& crowd, std::uint64_t max_hits) {
  Task& task = *pair_->mates[crowd.mate].task;
  task.strands = crowd.reverse ? Strands::kReverse : Strands::kForward;
  task.selector.reset({.fewest = crowd.stratum, .most = crowd.stratum, .max_hits = max_hits},
                      random_bits(pair_->selector.seed(), seeds_++));
  task.avoids_anchors = !is_seen(crowd);
  searcher_.search(task);
  return task;
}

// The n-th lowest of N lots is about n / N.
double CrowdJoiner::size_of(Crowd& crowd) {
  if (crowd.size >= 0) return crowd.size;
  const std::span<const Drawn> drawn = search(crowd, kFirstDraw).selector.chosen();
  if (drawn.size() == kFirstDraw)
    return crowd.size = kFirstDraw / -std::expm1(-drawn.back().lot.least);
  for (const Drawn& one : drawn) crowd.hits.push_back(one.item);
  std::sort(crowd.hits.begin(), crowd.hits.end());
  crowd.listed = true;
  return crowd.size = static_cast<double>(drawn.size());
}

void CrowdJoiner::list(Crowd& crowd) {
  if (crowd.listed || crowd.size > kMostListed) return;
  searcher_.deliver_hits(search(crowd, kNoLimit), [&](const Verdict&, std::span<const Hit> hits) {
    crowd.hits.insert(crowd.hits.end(), hits.begin(), hits.end());
  });
  std::sort(crowd.hits.begin(), crowd.hits.end());
  crowd.listed = true;
}

void CrowdJoiner::list_if_cheaper(Crowd& other, double windows) {
  const auto width = static_cast<double>(pair_->widest_window(partners_.rule()));
  if (other.size < windows * width / kPositionsAHit) list(other);
}

// In one window.
std::uint64_t CrowdJoiner::most_partners(const Crowd& other) const {
  const Task& task = *pair_->mates[other.mate].task;
  const bool gapless = std::min(task.indels, other.stratum) == 0;
  const std::uint64_t fitting =
      divide_up(pair_->widest_window(partners_.rule()),
                gapless ? least_shift(task.patterns[0], other.stratum) : 1);
  return other.listed ? std::min(fitting, other.hits.size()) : fitting;
}

void CrowdJoiner::join(Crowd& first, Crowd& second) {
  if (pair_->selector.finished() || second.size == 0) return;
  if ((!is_seen(second) && size_of(second) == 0) || size_of(first) == 0 || size_of(second) == 0)
    return;
  Crowd& own = first.size <= second.size ? first : second;
  Crowd& other = first.size <= second.size ? second : first;
  Join join{own, other, most_partners(other)};
  for (std::uint64_t count = kFirstDraw;
       count <= pair_->mates[own.mate].task->selector.held_in_batch(); count *= 4) {
    const bool may_suffice = pair_->selector.still_needed() < own.size * join.slots;
    if (own.listed || !may_suffice || own.size < 4 * count) break;
    if (draw(join, count)) return;
  }
  take_the_rest(join);
}

// Takes the next hits by lot, and returns whether that ends the join.
bool CrowdJoiner::draw(Join& join, std::uint64_t count) {
  list_if_cheaper(join.other, count);
  const std::span<const Drawn> drawn = search(join.own, count).selector.chosen();
  for (const Drawn& one : drawn) {
    if (!take(join, one)) return true;
  }
  for (const Drawn& one : drawn) join.taken.push_back(one.item);
  std::sort(join.taken.begin(), join.taken.end());
  join.reached += drawn.empty() ? 0 : drawn.back().lot.least;
  return drawn.size() < count;
}

void CrowdJoiner::take_the_rest(Join& join) {
  list(join.own);
  list_if_cheaper(join.other, join.own.size);
  const std::uint64_t seed = random_bits(pair_->selector.seed(), seeds_++);
  const bool limited = pair_->selector.limited();
  const auto take_all = [&](const Verdict&, std::span<const Hit> hits) {
    drawn_.clear();
    for (const Hit hit : hits) {
      const double lot = limited ? fresh_lot(random_bits(seed, hit.bits())) : 0;
      drawn_.push_back({hit, {static_cast<float>(lot), true}});
    }
    if (limited && !join.other.listed)
      std::ranges::sort(drawn_, {}, [](const Drawn& one) { return one.lot.least; });
    for (const Drawn& one : drawn_) take(join, one);
  };
  if (join.own.listed) return take_all({}, join.own.hits);
  searcher_.deliver_hits(search(join.own, kNoLimit), take_all);
}

// Pairs a hit whose lot counts from join.reached. Returns false if that is too high to matter.
bool CrowdJoiner::take(Join& join, Drawn drawn) {
  const Hit hit = drawn.item;
  const double lot = join.reached + drawn.lot.least;
  Selector<PairHit>& selector = pair_->selector;
  if (lot >= join.bar || selector.finished()) return false;
  if (std::binary_search(join.taken.begin(), join.taken.end(), hit)) return true;
  const SlotLots lots{static_cast<float>(lot / join.slots),
                      random_bits(selector.seed() + seeds_, ~hit.bits()) % join.slots};
  if (join.other.listed) {
    partners_.look_up(join.own.mate, hit, join.other.hits, lots);
  } else {
    partners_.scan(join.own.mate, hit, join.other.stratum, join.other.stratum, lots);
  }
  // The bar costs a sort of what is chosen, and an old one is only too high.
  if (++join.windows < 16 || join.windows % std::bit_floor(join.windows / 8) == 0) {
    join.bar = selector.bar() * join.slots;
  }
  return true;
}

}  // namespace kerrata

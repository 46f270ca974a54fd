#include "stages/query/pairs/part_pairer.hpp"

#include <algorithm>
#include <climits>

namespace kerrata {
namespace {

Extent extent_of(const Alignment& one) {
  return {static_cast<std::int64_t>(one.begin), static_cast<std::int64_t>(one.end), one.reverse};
}

}  // namespace

void PartPairer::add(int mate, const Alignment& own, const Alignment& other) {
  const int score = own.score + other.score;
  if (!may_matter(score)) return;
  least_ = std::max(least_, ScoreSelector::least_needed(goal_, score));
  pairs_.push_back(mate == 0 ? AlignmentPair{own, other} : AlignmentPair{other, own});
  scores_.push_back(score);
}

void PartPairer::join_with_whole(PairTask& pair, int mate, std::span<const Alignment> parts) {
  const Task& other = *pair.mates[1 - mate].task;
  partners_.turn_to(pair);
  Alignment partner;
  for (const Alignment& part : parts) {
    if (!may_matter(part.score + static_cast<int>(other.length()) * kMatchScore)) return;
    hits_.clear();
    partners_.list(mate, extent_of(part), hits_);
    for (const Hit hit : hits_) {
      searcher_.describe(other, hit, partner);
      add(mate, part, partner);
    }
  }
}

void PartPairer::join_parts(Parts& parts) {
  const auto place_of = [](const Alignment& one) {
    return std::pair(one.reverse, static_cast<std::int64_t>(one.begin));
  };
  std::vector<Alignment>& seconds = parts[1];
  std::ranges::stable_sort(seconds, {}, place_of);
  Sizes sizes{1, 1};
  int best = 0;
  for (const Alignment& second : seconds) {
    sizes.most = std::max(sizes.most, extent_of(second).size());
    best = std::max(best, second.score);
  }
  for (const Alignment& first : parts[0]) {
    if (!may_matter(first.score + best)) return;
    const Window window = partners_.rule().window(0, extent_of(first), sizes);
    for (auto second = std::ranges::lower_bound(seconds, std::pair(window.reverse, window.first),
                                                {}, place_of);
         second != seconds.end() && place_of(*second) <= std::pair(window.reverse, window.last);
         ++second) {
      if (partners_.rule().admits(0, extent_of(first), extent_of(*second)) &&
          text_.locate(first.begin).contig == text_.locate(second->begin).contig) {
        add(0, first, *second);
      }
    }
  }
}

bool PartPairer::deliver(PairTask& pair, Parts& parts,
                         const AlignmentConsumer<AlignmentPair>& consumer) {
  goal_ = pair.selector.goal();
  least_ = INT_MIN;
  pairs_.clear();
  scores_.clear();
  const int mate = parts[0].empty();
  std::ranges::stable_sort(parts[mate], std::greater(), &Alignment::score);
  if (parts[1 - mate].empty()) {
    join_with_whole(pair, mate, parts[mate]);
  } else {
    join_parts(parts);
  }
  if (pairs_.empty()) return false;
  selector_.choose(scores_, goal_, pair.selector.seed(), [&](const Verdict& verdict, auto chosen) {
    pass_on(verdict, chosen, chosen_, consumer,
            [&](Ranked one, AlignmentPair& both) { both = pairs_[one.index]; });
  });
  return true;
}

}  // namespace kerrata

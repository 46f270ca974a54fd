#include "stages/query/pairs/partner_finder.hpp"

#include <algorithm>

namespace kerrata {

PartnerFinder::PartnerFinder(const StageSet& stages, const Switches& switches, PairRule rule)
    : text_(stages["text"]),
      rule_(rule),
      verifier_(stages, switches),
      scanners_{WindowScanner(text_), WindowScanner(text_)} {}

Window PartnerFinder::window_beside(const PairTask& pair, int mate, Extent own) const {
  return rule_.window(mate, own, pair.mates[1 - mate].sizes());
}

void PartnerFinder::prefetch(const PairTask& pair, int mate, Hit hit) const {
  constexpr std::int64_t kLine = 256;  // bases
  const Window window = window_beside(pair, mate, pair.mates[mate].extent(hit));
  const std::int64_t first = std::max<std::int64_t>(window.first, 0) / kLine * kLine;
  const std::int64_t end = std::min({window.last + pair.mates[1 - mate].sizes().most,
                                     first + 8 * kLine, static_cast<std::int64_t>(text_.size())});
  for (std::int64_t position = first; position < end; position += kLine) text_.prefetch(position);
}

void PartnerFinder::turn_to(PairTask& pair) {
  pair_ = &pair;
  for (WindowScanner& scanner : scanners_) scanner.forget();
}

Window PartnerFinder::inside_contig(Window window, int mate, Extent own) const {
  const std::uint64_t contig = text_.locate(own.begin).contig;
  const auto begin = static_cast<std::int64_t>(text_.contig_begin(contig));
  const auto end = begin + static_cast<std::int64_t>(text_.contig_length(contig));
  return {std::max(window.first, begin),
          std::min(window.last, end - pair_->mates[1 - mate].sizes().least), window.reverse};
}

// With indels, hits just outside the part come up too, and are left to their own part.
void PartnerFinder::scan_part(int mate, Extent own, Window part, int fewest, int most,
                              std::vector<Hit>& partners) {
  const PairTask::Mate& other = pair_->mates[1 - mate];
  other.task->most = most;
  other.task->selector.reset({.fewest = fewest, .most = most}, 0);
  other.task->strands = Strands::kBoth;
  scanners_[part.reverse].scan(*other.task, part, verifier_);
  for (const auto& [hit, lot] : other.task->selector.held()) {
    const Extent extent = other.extent(hit);
    if (extent.begin >= part.first && extent.begin <= part.last &&
        rule_.admits(mate, own, extent)) {
      partners.push_back(hit);
    }
  }
}

void PartnerFinder::scan(int mate, Hit hit, int fewest, int most, SlotLots lots) {
  const Extent own = pair_->mates[mate].extent(hit);
  const Window window = inside_contig(window_beside(*pair_, mate, own), mate, own);
  std::uint64_t slot = 0;
  for (Window part = window; part.first <= window.last; part.first = part.last + 1) {
    most = std::min(most, pair_->most_beside(hit.mismatches()));
    if (most < fewest) return;
    part.last = std::min(window.last, part.first + WindowScanner::kWidest - 1);
    found_.clear();
    scan_part(mate, own, part, fewest, most, found_);
    for (const Hit partner : found_) add(mate, hit, partner, lots, slot++);
  }
}

void PartnerFinder::list(int mate, Extent own, std::vector<Hit>& partners) {
  const PairTask::Mate& other = pair_->mates[1 - mate];
  const Window window = inside_contig(window_beside(*pair_, mate, own), mate, own);
  if (!wants(other.strands, window.reverse)) return;
  for (Window part = window; part.first <= window.last; part.first = part.last + 1) {
    part.last = std::min(window.last, part.first + WindowScanner::kWidest - 1);
    scan_part(mate, own, part, 0, other.k(), partners);
  }
}

void PartnerFinder::look_up(int mate, Hit hit, std::span<const Hit> others, SlotLots lots) {
  const auto within = [](std::span<const Hit> hits, Window window) {
    const auto up_to = [&](std::int64_t end) {
      return std::partition_point(hits.begin(), hits.end(), [&](Hit other) {
        return static_cast<std::int64_t>(other.position()) < end;
      });
    };
    const auto first = up_to(window.first);
    const bool none = first == hits.end() || std::cmp_greater(first->position(), window.last);
    return std::span(first, none ? first : up_to(window.last + 1));
  };
  const Extent own = pair_->mates[mate].extent(hit);
  const Window window = window_beside(*pair_, mate, own);
  others = within(others, window);
  if (others.empty()) return;
  std::uint64_t slot = 0;
  for (const Hit partner : within(others, inside_contig(window, mate, own))) {
    if (pair_->selector.finished()) return;
    if (!rule_.admits(mate, own, pair_->mates[1 - mate].extent(partner))) continue;
    add(mate, hit, partner, lots, slot++);
  }
}

void PartnerFinder::add(int mate, Hit hit, Hit partner, SlotLots lots, std::uint64_t slot) {
  const PairHit both{mate == 0 ? std::array{hit, partner} : std::array{partner, hit},
                     pair_->by_lower_mate};
  pair_->selector.add(both, {lots.least, slot == lots.slot_of_least},
                      pair_->selector.goal().by_penalty ? penalty_of(both) : 0);
}

std::uint32_t PartnerFinder::penalty_of(const PairHit& both) const {
  std::uint32_t sum = 0;
  for (const int mate : {0, 1}) {
    const Hit hit = both.mates[mate];
    sum += pair_->mates[mate].task->read->penalty(text_, hit.position(), hit.reverse()).value();
  }
  return sum;
}

}  // namespace kerrata

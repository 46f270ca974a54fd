#include "stages/query/pairs/partner_finder.hpp"

#include <algorithm>

namespace kerrata {

PartnerFinder::PartnerFinder(const StageSet& stages, const Switches& switches, PairRule rule)
    : text_(stages["text"]),
      rule_(rule),
      verifier_(stages, switches),
      scanners_{WindowScanner(text_), WindowScanner(text_)} {}

Window PartnerFinder::window_beside(const PairTask& pair, int mate, Hit hit) const {
  return rule_.window(mate, pair.mates[mate].extent(hit), pair.mates[1 - mate].sizes());
}

void PartnerFinder::prefetch(const PairTask& pair, int mate, Hit hit) const {
  constexpr std::int64_t kLine = 256;  // bases
  const Window window = window_beside(pair, mate, hit);
  const std::int64_t first = std::max<std::int64_t>(window.first, 0) / kLine * kLine;
  const std::int64_t end = std::min({window.last + pair.mates[1 - mate].sizes().most,
                                     first + 8 * kLine, static_cast<std::int64_t>(text_.size())});
  for (std::int64_t position = first; position < end; position += kLine) text_.prefetch(position);
}

void PartnerFinder::turn_to(PairTask& pair) {
  pair_ = &pair;
  for (WindowScanner& scanner : scanners_) scanner.forget();
}

Window PartnerFinder::inside_contig(Window window, int mate, Hit hit) const {
  const std::uint64_t contig = text_.locate(hit.position()).contig;
  const auto begin = static_cast<std::int64_t>(text_.contig_begin(contig));
  const auto end = begin + static_cast<std::int64_t>(text_.contig_length(contig));
  return {std::max(window.first, begin),
          std::min(window.last, end - pair_->mates[1 - mate].sizes().least), window.reverse};
}

void PartnerFinder::scan(int mate, Hit hit, int fewest, int most, SlotLots lots) {
  const Window window = inside_contig(window_beside(*pair_, mate, hit), mate, hit);
  Task& other = *pair_->mates[1 - mate].task;
  other.strands = Strands::kBoth;
  std::uint64_t slot = 0;
  for (Window part = window; part.first <= window.last; part.first = part.last + 1) {
    other.most = std::min(most, pair_->selector.most() - hit.mismatches());
    if (other.most < fewest) return;
    part.last = std::min(window.last, part.first + WindowScanner::kWidest - 1);
    other.selector.reset({.fewest = fewest, .most = other.most}, 0);
    verifier_.listen_to(kEachPlaceOnce);
    scanners_[window.reverse].scan(other, part, verifier_);
    verifier_.verify();
    for (const auto& partner : other.selector.held()) add(mate, hit, partner.item, lots, slot);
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
  const Window window = window_beside(*pair_, mate, hit);
  others = within(others, window);
  if (others.empty()) return;
  std::uint64_t slot = 0;
  for (const Hit partner : within(others, inside_contig(window, mate, hit))) {
    if (pair_->selector.finished()) return;
    add(mate, hit, partner, lots, slot);
  }
}

void PartnerFinder::add(int mate, Hit hit, Hit partner, SlotLots lots, std::uint64_t& slot) {
  const auto& mates = pair_->mates;
  if (!rule_.admits(mate, mates[mate].extent(hit), mates[1 - mate].extent(partner))) return;
  pair_->selector.add(mate == 0 ? PairHit{{hit, partner}} : PairHit{{partner, hit}},
                      {lots.least, slot++ == lots.slot_of_least});
}

}  // namespace kerrata

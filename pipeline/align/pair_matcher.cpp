#include "pipeline/align/pair_matcher.hpp"

#include <algorithm>
#include <utility>

namespace kerrata {
namespace {

// Orders hits by mismatches, strand and position.
std::uint64_t join_key(Hit hit) {
  return static_cast<std::uint64_t>(2 * hit.mismatches() + hit.reverse()) << 48 | hit.position();
}

std::span<const Hit> stratum_of(std::span<const Hit> hits, int mismatches) {
  const auto first = std::partition_point(hits.begin(), hits.end(),
                                          [&](Hit hit) { return hit.mismatches() < mismatches; });
  return {first, std::partition_point(first, hits.end(),
                                      [&](Hit hit) { return hit.mismatches() == mismatches; })};
}

PairHit pair_of(int mate, Hit hit, Hit other) {
  return mate == 0 ? PairHit{{hit, other}} : PairHit{{other, hit}};
}

std::size_t next_around(std::size_t at, std::size_t size) { return at + 1 == size ? 0 : at + 1; }

std::size_t first_to_visit(const MatePair& pair, std::size_t size) {
  return size == 1 ? 0 : scramble(pair.seed()) % size;
}

}  // namespace

void PairMatcher::set_pair(const MatePair& pair) {
  pair_ = &pair;
  lengths_ = pair.lengths();
  prepared_ = {};
}

void PairMatcher::prefetch(const MatePair& pair, int mate, std::span<const Hit> hits) const {
  constexpr std::int64_t kLine = 256;  // bases
  const auto size = static_cast<std::int64_t>(text_.size());
  const MateLengths lengths = pair.lengths();
  for (const Hit hit : hits) {
    const Window window = rule_.window(lengths, mate, hit);
    const std::int64_t first = std::max<std::int64_t>(window.first, 0) / kLine * kLine;
    const std::int64_t end = std::min({window.last + lengths[1 - mate], first + 8 * kLine, size});
    for (std::int64_t position = first; position < end; position += kLine) text_.prefetch(position);
  }
}

Window PairMatcher::inside_contig(Window window, int mate, Hit hit) const {
  const std::uint64_t contig = text_.locate(hit.position()).contig;
  const auto begin = static_cast<std::int64_t>(text_.contig_begin(contig));
  const auto end = begin + static_cast<std::int64_t>(text_.contig_length(contig));
  return {std::max(window.first, begin), std::min(window.last, end - lengths_[1 - mate]),
          window.reverse};
}

void PairMatcher::scan(int mate, std::span<const Hit> hits, std::size_t most_windows,
                       Tally<PairHit>& tally) {
  if (hits.empty() || lengths_[1 - mate] <= k_) return;
  std::size_t at = first_to_visit(*pair_, hits.size());
  for (std::size_t left = std::min(hits.size(), most_windows); left > 0; --left) {
    const Hit hit = hits[at];
    at = next_around(at, hits.size());
    const int most = std::min(k_, tally.most() - hit.mismatches());
    if (most < 0) continue;
    if (left > 1) prefetch(*pair_, mate, hits.subspan(at, 1));
    const Window window = inside_contig(rule_.window(lengths_, mate, hit), mate, hit);
    if (window.empty()) continue;
    const Pattern& other = pair_->patterns[1 - mate][window.reverse];
    if (std::exchange(prepared_[window.reverse], &other) != &other) {
      scanners_[window.reverse].prepare(other, k_);
    }
    scanners_[window.reverse].scan(text_, window, most, found_);
    for (const Hit found : found_) tally.add(pair_of(mate, hit, found));
    tally.apply_limit();
  }
}

void PairMatcher::sort_for_join(std::span<Hit> hits) {
  std::sort(hits.begin(), hits.end(), [](Hit a, Hit b) { return join_key(a) < join_key(b); });
}

void PairMatcher::join(std::span<const Hit> first, std::span<const Hit> second,
                       Tally<PairHit>& tally) const {
  if (first.empty() || second.empty()) return;
  const int largest = first.back().mismatches() + second.back().mismatches();
  for (int total = tally.fewest(); total <= std::min(tally.most(), largest); ++total) {
    for (int share = std::max(total - k_, 0); share <= std::min(total, k_); ++share) {
      const std::span<const Hit> firsts = stratum_of(first, share);
      const std::span<const Hit> seconds = stratum_of(second, total - share);
      if (firsts.size() <= seconds.size()) {
        join_strata(0, firsts, seconds, tally);
      } else {
        join_strata(1, seconds, firsts, tally);
      }
    }
  }
}

void PairMatcher::join_strata(int mate, std::span<const Hit> hits, std::span<const Hit> others,
                              Tally<PairHit>& tally) const {
  if (hits.empty()) return;
  const int stratum = others[0].mismatches();
  std::size_t at = first_to_visit(*pair_, hits.size());
  for (std::size_t left = hits.size(); left > 0; --left, at = next_around(at, hits.size())) {
    const Hit hit = hits[at];
    if (hit.mismatches() + stratum > tally.most()) return;
    const Window window = inside_contig(rule_.window(lengths_, mate, hit), mate, hit);
    if (window.empty()) continue;
    const std::uint64_t first = join_key(Hit(window.first, window.reverse, stratum));
    const std::uint64_t last = join_key(Hit(window.last, window.reverse, stratum));
    auto other = std::partition_point(others.begin(), others.end(),
                                      [&](Hit candidate) { return join_key(candidate) < first; });
    for (; other != others.end() && join_key(*other) <= last; ++other) {
      tally.add(pair_of(mate, hit, *other));
    }
    tally.apply_limit();
  }
}

}  // namespace kerrata

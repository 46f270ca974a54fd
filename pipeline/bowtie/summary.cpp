#include "pipeline/bowtie/summary.hpp"

#include <fmt/core.h>

#include <numeric>

namespace kerrata::bowtie {
namespace {

std::string reported(std::uint64_t single_hits, std::uint64_t pairs) {
  if (single_hits + pairs == 0) return "No alignments";
  if (pairs == 0) return fmt::format("Reported {} alignments", single_hits);
  if (single_hits == 0) return fmt::format("Reported {} paired-end alignments", pairs);
  return fmt::format("Reported {} paired-end alignments and {} singleton alignments", pairs,
                     single_hits);
}

}  // namespace

// A worker's queries come in order.
void Summary::note_too_short(const Query& query) {
  if (too_short++ > 0) return;
  first_short = query.number;
  first_short_title = query.mates[0].title;
}

void Summary::merge(const Summary& other) {
  for (std::size_t fate = 0; fate < kFates; ++fate) queries[fate] += other.queries[fate];
  single_hits += other.single_hits;
  pairs += other.pairs;
  too_short += other.too_short;
  if (other.first_short >= first_short) return;
  first_short = other.first_short;
  first_short_title = other.first_short_title;
}

std::string Summary::warning() const {
  return fmt::format("read {} has fewer than {} bases, and is unaligned{}",
                     quoted_text(first_short_title), SearchRules::kLeastLength,
                     too_short > 1 ? fmt::format(" (and {} more like it)", too_short - 1) : "");
}

std::string Summary::text(const HitPolicy& policy) const {
  const std::uint64_t all = std::reduce(queries.begin(), queries.end());
  std::string text = fmt::format("# reads processed: {}\n", all);
  const auto add_line = [&](std::string_view which, std::uint64_t count) {
    const double percent = all == 0 ? 0 : 100.0 * static_cast<double>(count) / all;
    text += fmt::format("# reads {}: {} ({:.2f}%)\n", which, count, percent);
  };
  add_line("with at least one alignment", queries[kHasHits] + queries[kHasTooMany]);
  add_line("that failed to align", queries[kHasNoHit]);
  if (queries[kHasTooMany] > 0) {
    add_line(
        policy.draws ? "with alignments sampled due to -M" : "with alignments suppressed due to -m",
        queries[kHasTooMany]);
  }
  return text + reported(single_hits, pairs);
}

}  // namespace kerrata::bowtie

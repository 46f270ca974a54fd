#include <fmt/core.h>

#include <algorithm>

#include "pipeline/align/report.hpp"

namespace kerrata {

std::string summary_of(const AlignStatistics& statistics, double seconds) {
  const std::uint64_t reads = statistics.reads();
  std::string text = fmt::format("reads        {:>12}  in {:.1f} s", reads, seconds);
  const auto add = [&](std::string_view name, std::uint64_t count, std::uint64_t of) {
    const double share = of == 0 ? 0 : 100.0 * static_cast<double>(count) / static_cast<double>(of);
    text += fmt::format("\n{:13}{:>12}  {:6.2f}%", name, count, share);
  };
  add("aligned", statistics.aligned, reads);
  add("unaligned", statistics.unaligned, reads);
  if (statistics.too_short > 0) text += fmt::format("  ({} too short)", statistics.too_short);
  add("dropped", statistics.dropped, reads);
  text += fmt::format("\nhits         {:>12}", statistics.hits);
  if (statistics.paired) add("proper pairs", statistics.insert_sizes.total(), statistics.pairs);
  return text;
}

std::optional<std::string> hint_for(const AlignStatistics& statistics, int k,
                                    const Tuning& tuning) {
  const SearchCounts& searches = statistics.searches;
  const std::uint64_t searched = searches.patterns() - searches.served_by(Structure::kNone);
  const std::uint64_t by_suffixes =
      searches.served_by(Structure::kSuffixArray) + searches.served_by(Structure::kSuffixErrata);
  const std::uint64_t tuned_k = tuning.mismatches;
  const std::uint64_t tuned_length = tuning.read_length;
  const std::uint64_t median = statistics.read_lengths.quantile(0.5);
  const bool too_short = 5 * median < 4 * tuned_length;
  if (2 * by_suffixes <= searched || (!too_short && static_cast<std::uint64_t>(k) <= tuned_k)) {
    return std::nullopt;
  }
  return fmt::format(
      "kerrata: hint: the index is tuned for {} bases and k = {}, but a typical read has {} and k "
      "= {}; it may run faster if rebuilt with: kerrata index -k {} --read-length {}",
      tuned_length, tuned_k, median, k, k, statistics.read_lengths.quantile(0.1));
}

}  // namespace kerrata

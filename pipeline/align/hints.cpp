#include "pipeline/align/hints.hpp"

#include <fmt/core.h>

#include <optional>

namespace kerrata {
namespace {

std::optional<std::string> preset_hint(const AlignStatistics& statistics, const TextFacts& text) {
  constexpr std::uint64_t kFewReads = 20;
  const std::uint64_t missed = statistics.unaligned - statistics.too_short;
  if (missed < kFewReads || 10 * missed < statistics.reads()) return std::nullopt;
  const char* advice = "--preset genomic allows for adapters, gaps and clipping";
  if (3 * statistics.early_adapters > statistics.sampled_unaligned) {
    advice = "many hold an adapter after a short insert, as --preset small-rna expects";
  } else if (text.length < text.contigs * statistics.read_lengths.quantile(0.5)) {
    advice = "they are longer than the contigs, as --preset screen expects";
  }
  return fmt::format("kerrata: hint: {}% of the reads did not align; {}",
                     100 * missed / statistics.reads(), advice);
}

std::optional<std::string> tuning_hint(const AlignStatistics& statistics, const MatchRules& rules,
                                       const Tuning& tuning) {
  const SearchCounts& searches = statistics.searches;
  const std::uint64_t searched = searches.patterns() - searches.served_by(Structure::kNone);
  const std::uint64_t by_suffixes =
      searches.served_by(Structure::kSuffixArray) + searches.served_by(Structure::kSuffixErrata);
  const std::uint64_t tuned_k = tuning.mismatches;
  const std::uint64_t tuned_length = tuning.read_length;
  const std::uint64_t median = statistics.read_lengths.quantile(0.5);
  const std::uint64_t k = rules.k_for(median);
  const bool too_short = 5 * median < 4 * tuned_length;
  if (2 * by_suffixes <= searched || (!too_short && k <= tuned_k)) return std::nullopt;
  return fmt::format(
      "kerrata: hint: the index is tuned for {} bases and k = {}, but a typical read has {} and k "
      "= {}; it may run faster if rebuilt with: kerrata index -k {} --read-length {}",
      tuned_length, tuned_k, median, k, k, statistics.read_lengths.quantile(0.1));
}

}  // namespace

std::vector<std::string> hints_for(const AlignStatistics& statistics, const AlignOptions& options,
                                   const Plan& plan) {
  const MatchRules& rules = options.matching;
  std::vector<std::string> hints;
  if (rules.clips()) return hints;
  const auto preset = preset_hint(statistics, plan.text);
  const auto tuning = tuning_hint(statistics, rules, plan.tuning);
  if (preset && options.preset.empty()) hints.push_back(*preset);
  if (tuning && !rules.indels) hints.push_back(*tuning);
  return hints;
}

}  // namespace kerrata

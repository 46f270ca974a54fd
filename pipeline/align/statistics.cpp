#include "pipeline/align/statistics.hpp"

namespace kerrata {

void Histogram::merge(const Histogram& other) {
  for (std::size_t value = 0; value < small_.size(); ++value) small_[value] += other.small_[value];
  for (const auto& [value, count] : other.large_) large_[value] += count;
}

Histogram::Counts Histogram::counts() const {
  Counts counts = large_;
  for (std::size_t value = 0; value < small_.size(); ++value) {
    if (small_[value] > 0) counts[value] = small_[value];
  }
  return counts;
}

std::uint64_t Histogram::total() const {
  std::uint64_t total = 0;
  for (const auto& [value, count] : counts()) total += count;
  return total;
}

std::uint64_t Histogram::quantile(double share) const {
  const double wanted = share * static_cast<double>(total());
  std::uint64_t passed = 0;
  for (const auto& [value, count] : counts()) {
    passed += count;
    if (static_cast<double>(passed) >= wanted) return value;
  }
  return 0;
}

void AlignStatistics::merge(const AlignStatistics& other) {
  paired |= other.paired;
  pairs += other.pairs;
  aligned += other.aligned;
  unaligned += other.unaligned;
  dropped += other.dropped;
  hits += other.hits;
  tied += other.tied;
  too_short += other.too_short;
  adapters += other.adapters;
  gapped += other.gapped;
  clipped += other.clipped;
  sampled_unaligned += other.sampled_unaligned;
  early_adapters += other.early_adapters;
  untied_by_contig.resize(std::max(untied_by_contig.size(), other.untied_by_contig.size()));
  for (std::size_t contig = 0; contig < other.untied_by_contig.size(); ++contig) {
    untied_by_contig[contig] += other.untied_by_contig[contig];
  }
  mismatches.merge(other.mismatches);
  hits_per_read.merge(other.hits_per_read);
  insert_sizes.merge(other.insert_sizes);
  read_lengths.merge(other.read_lengths);
  searches.merge(other.searches);
}

}  // namespace kerrata

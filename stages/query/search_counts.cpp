#include "stages/query/search_counts.hpp"

#include <algorithm>
#include <numeric>

#include "io/store/bits.hpp"

namespace kerrata {
namespace {

// Bins hold the values that share their four highest bits.
std::size_t bin_of(std::uint64_t value) {
  const unsigned shift = std::max(bits_for(value), 4U) - 4;
  return 8 * shift + (value >> shift);
}

std::uint64_t largest_in(std::size_t bin) {
  return bin < 16 ? bin : ((bin % 8 + 9) << (bin / 8 - 1)) - 1;
}

}  // namespace

void SearchCounts::add(Structure structure, std::uint64_t examined) {
  ++served_[static_cast<std::size_t>(structure)];
  ++histogram_[bin_of(examined)];
  examined_ += examined;
}

void SearchCounts::merge(const SearchCounts& other) {
  for (std::size_t i = 0; i < served_.size(); ++i) served_[i] += other.served_[i];
  for (std::size_t i = 0; i < histogram_.size(); ++i) histogram_[i] += other.histogram_[i];
  examined_ += other.examined_;
}

std::uint64_t SearchCounts::patterns() const {
  return std::accumulate(served_.begin(), served_.end(), std::uint64_t{0});
}

double SearchCounts::mean_examined() const {
  return static_cast<double>(examined_) / std::max<std::uint64_t>(patterns(), 1);
}

std::uint64_t SearchCounts::examined_quantile(double share) const {
  const double wanted = share * patterns();
  std::size_t bin = 0;
  for (std::uint64_t seen = histogram_[0]; seen < wanted; seen += histogram_[bin]) ++bin;
  return largest_in(bin);
}

}  // namespace kerrata

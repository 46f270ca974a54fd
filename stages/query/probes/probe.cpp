#include "stages/query/probes/probe.hpp"

#include <cmath>

#include "stages/costs.hpp"

namespace kerrata {

double ProbePricer::cost(std::uint32_t length, int most, double per_hit) {
  if (length > text_.size()) return costs::kProbe;
  const bool dna = text_.alphabet() == Alphabet::kDna;
  const double letters = dna ? 4 : 16;
  double share = 0;
  double exactly = std::pow(letters, -static_cast<double>(length));
  for (int changes = 0; changes <= most; ++changes) {
    share += exactly;
    exactly *= (letters - 1) * (length - changes) / (changes + 1);
  }
  if (dna) share += costs::kRepeatShare * (most + 1) / std::pow(length, 3.0);
  sample_.assign_pattern(text_.alphabet(), std::vector<std::uint8_t>(length), {});
  sample_.most = most;
  return costs::kProbe + searcher_.cost(sample_) +
         (dna ? 2 : 1) * per_hit * share * static_cast<double>(text_.size());
}

}  // namespace kerrata

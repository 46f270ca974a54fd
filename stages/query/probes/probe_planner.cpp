#include "stages/query/probes/probe_planner.hpp"

#include <algorithm>

#include "stages/costs.hpp"
#include "stages/query/probes/gap_probes.hpp"

namespace kerrata {

ProbePlanner::ProbePlanner(const StageSet& stages, const Switches& switches, ProbeRules rules,
                           Searcher& searcher)
    : text_(stages["text"]),
      switches_(switches),
      rules_(rules),
      longest_(rules.longest.value_or(2 * kMaxPatternLength)),
      pricer_(text_, searcher),
      cutter_(stages) {}

std::span<const Probe> ProbePlanner::probes_for(const Task& task, Need need) {
  if (need == kWindows) return for_windows(task.length());
  if (std::min<int>(need, task.indels) > 0) return for_gaps(task, need);
  probes_.assign(1, {0, std::min(task.length(), longest_), need});
  return probes_;
}

// Probes have a window's mismatches, or none: a window has an exact run of a known length.
ProbePlanner::Tiling ProbePlanner::cheapest_tiling() {
  constexpr std::uint32_t kSizesTried = 16;
  const auto [length, mismatches] = rules_.windows;
  assert(std::cmp_less(mismatches, length));
  Tiling best{};
  double best_cost = Method::kCannot;
  const auto run = static_cast<std::uint32_t>(divide_up(length - mismatches, mismatches + 1));
  for (const auto& [whole, most] : {std::pair(run, 0), std::pair(length, mismatches)}) {
    const std::uint32_t largest = std::min(whole, longest_);
    const std::uint32_t step = divide_up(largest, 2 * kSizesTried);
    for (std::uint32_t size = largest; std::cmp_greater(size, most) && 2 * size > largest;
         size -= step) {
      const std::uint32_t stride = whole - size + 1;
      const double cost = pricer_.cost(size, most, costs::kClippedDiagonal) / stride;
      if (cost >= best_cost) continue;
      best = {size, stride, most};
      best_cost = cost;
    }
  }
  return best;
}

// Whatever `stride` offsets a probe may start at, one does.
std::span<const Probe> ProbePlanner::for_windows(std::uint32_t length) {
  assert(length >= rules_.windows.length);
  if (!tiling_) tiling_ = cheapest_tiling();
  const auto [size, stride, most] = *tiling_;
  probes_.clear();
  for (std::uint32_t begin = stride - 1; begin + size <= length; begin += stride) {
    probes_.push_back({begin, begin + size, most});
  }
  return probes_;
}

double ProbePlanner::scan_cost(int most) const {
  if (rules_.longest || switches_.scan == Use::kNever) return Method::kCannot;
  if (switches_.scan == Use::kAlways) return 0;
  const bool dna = text_.alphabet() == Alphabet::kDna;
  return static_cast<double>(text_.size()) *
         (dna ? 2 * costs::kBandedDiagonal / (kNarrowBand / 2.0) : costs::kTracedEnd * most);
}

std::span<const Probe> ProbePlanner::for_gaps(const Task& task, int most) {
  constexpr std::size_t kMostPlans = 1 << 10;
  if (plans_.size() > kMostPlans) plans_.clear();
  const int indels = std::min(most, task.indels);
  const auto [plan, added] = plans_.try_emplace({task.length(), most, indels});
  if (added) {
    plan->second = plan_gap_probes(pricer_, task.length(), most, indels,
                                   {scan_cost(most), longest_, switches_.gap_pieces});
  }
  const bool exact = std::ssize(plan->second) == most + 1 && task.length() <= longest_;
  return exact ? cutter_.rarest(task, plan->second) : plan->second;
}

}  // namespace kerrata

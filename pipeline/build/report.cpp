#include "pipeline/build/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/units.hpp"

namespace kerrata {
namespace {

constexpr std::string_view kCostRow = "{:<14}{:>9}{:>13}{:>14}{:>17}";
constexpr std::string_view kForecastRow = "{:<14}{:>8}{:>9}  {}\n";

std::string cost_row(const StageCost& cost) {
  if (cost.kept)
    return fmt::format(kCostRow, cost.name, "kept", "-", "-", format_count(cost.bytes));
  return fmt::format(kCostRow, cost.name, format_seconds(cost.seconds), format_size(cost.memory),
                     format_size(cost.scratch), format_count(cost.bytes));
}

}  // namespace

std::string cost_table(const std::vector<StageCost>& costs) {
  std::string table =
      fmt::format(kCostRow, "stage", "time", "peak memory", "peak scratch", "bytes");
  StageCost total{"total"};
  for (const StageCost& cost : costs) {
    table += fmt::format("\n{}", cost_row(cost));
    total.seconds += cost.seconds;
    total.memory = std::max(total.memory, cost.memory);
    total.scratch = std::max(total.scratch, cost.scratch);
    total.bytes += cost.bytes;
  }
  return fmt::format("{}\n{}", table, cost_row(total));
}

std::string forecast(const Plan& plan, const std::vector<Step>& steps, const Budget& budget,
                     std::uint64_t memory) {
  std::string text =
      fmt::format("reference: {}\ntuning: {}\n\n{}\n\n", describe_text(plan.text),
                  describe_parameters(plan.named(), "tuning"), fmt::join(plan.explain(), "\n"));
  text += fmt::format(kForecastRow, "stage", "size", "scratch", "parameters");
  for (const Step& step : steps) {
    text += fmt::format(kForecastRow, step.name, format_size(step.estimate.bytes),
                        format_size(step.estimate.scratch),
                        describe_parameters(plan.named(), step.name));
  }
  const DiskNeed need = disk_need(steps);
  return text + fmt::format(
                    "\nmemory: at most {}; the least budget is {}M\nthreads: {}\n"
                    "peak scratch: about {}\nindex size: about {}\n",
                    format_size(memory), budget.least >> 20, budget.threads,
                    format_size(need.scratch), format_size(need.index));
}

std::string describe_text(const TextFacts& text) {
  return fmt::format("{}, {} letters in {} contig{}", alphabet_name(text.alphabet),
                     format_count(text.length), format_count(text.contigs),
                     text.contigs == 1 ? "" : "s");
}

std::string describe_parameters(const NamedValues& plan, const std::string& group) {
  std::vector<std::string> words;
  for (const auto& [name, value] : plan_group(plan, group)) {
    words.push_back(fmt::format("{}={}", name.substr(group.size() + 1), value));
  }
  return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace kerrata

#include "stages/query/method_choice.hpp"

#include <algorithm>

#include "io/limits.hpp"
#include "stages/query/anchors/anchor_method.hpp"
#include "stages/query/gaps/gap_method.hpp"
#include "stages/query/lead_method.hpp"
#include "stages/query/repeat_memo.hpp"
#include "stages/query/short_method.hpp"
#include "stages/query/suffix_array/suffix_array_method.hpp"
#include "stages/query/suffix_errata_method.hpp"

namespace kerrata {
namespace {

constexpr std::uint32_t kRememberedLengths = 512;

}  // namespace

MethodChoice::MethodChoice(const StageSet& stages, const Switches& switches, Verifier& verifier)
    : stages_(stages),
      switches_(switches),
      verifier_(verifier),
      text_size_(TextView(stages["text"]).size()),
      remembered_(kRememberedLengths * (kMaxMismatches + 1), -1) {
  if (!stages.shards().empty()) {
    choices_.push_back({Structure::kNone, std::make_unique<LeadMethod>(verifier), {}});
    return;
  }
  const auto offer = [&](std::string_view stage, Structure structure, auto make) {
    std::unique_ptr<Method> method = stages.has(stage) ? make(stages, switches, verifier) : nullptr;
    if (method) choices_.push_back({structure, std::move(method), {}});
  };
  offer("suffix_array", Structure::kSuffixArray, make_suffix_array_method);
  choices_[0].method = with_repeat_memo(std::move(choices_[0].method), verifier);
  offer("short", Structure::kShort, make_short_method);
  offer("suffix_errata", Structure::kSuffixErrata, make_suffix_errata_method);
  offer("anchors", Structure::kAnchors, make_anchor_method);
}

std::size_t MethodChoice::cheapest(const Task& task, std::size_t count) {
  std::size_t best = 0;
  double best_cost = Method::kCannot;
  for (std::size_t i = 0; i < count && count > 1; ++i) {
    const double cost = choices_[i].method->cost(task);
    if (cost != Method::kCannot && choices_[i].structure == switches_.structure) return i;
    if (cost < best_cost) {
      best = i;
      best_cost = cost;
    }
  }
  return best;
}

std::size_t MethodChoice::remembered_cheapest(const Task& task) {
  if (task.length() >= kRememberedLengths || !task.patterns[0].open_letters().empty()) {
    return cheapest(task, choices_.size());
  }
  std::int8_t& choice = remembered_[task.most * kRememberedLengths + task.length()];
  if (choice < 0) choice = cheapest(task, choices_.size());
  return choice;
}

void MethodChoice::search_with_gaps() {
  if (!gap_method_) gap_method_ = make_gap_method(stages_, switches_, verifier_);
  gap_method_->search(gapped_, declined_);
}

void MethodChoice::search(std::span<Task* const> tasks) {
  gapped_.clear();
  for (Task* task : tasks) {
    if (task->length() > text_size_ + task->most_shift()) continue;
    if (task->most_shift() > 0) {
      gapped_.push_back(task);
      continue;
    }
    std::size_t choice = remembered_cheapest(*task);
    if (task->avoids_anchors && choices_[choice].structure == Structure::kAnchors) {
      choice = cheapest(*task, choice);
    }
    choices_[choice].tasks.push_back(task);
  }
  if (!gapped_.empty()) search_with_gaps();
  for (std::size_t i = choices_.size(); i-- > 0;) {
    Choice& choice = choices_[i];
    if (choice.tasks.empty()) continue;
    declined_.clear();
    choice.method->search(choice.tasks, declined_);
    choice.tasks.clear();
    for (Task* task : declined_) choices_[cheapest(*task, i)].tasks.push_back(task);
  }
}

}  // namespace kerrata

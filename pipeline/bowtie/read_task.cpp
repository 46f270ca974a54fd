#include "pipeline/bowtie/read_task.hpp"

namespace kerrata::bowtie {
namespace {

// A longer read costs no less to search than one of this length.
constexpr std::uint32_t kLongestCosted = 256;

}  // namespace

// Bowtie's strata are the seed's. But where hits are not ranked, any pattern will do that is sure
// to have them all, and good qualities leave the whole read few mismatches.
void TaskMaker::assign(const QueryRead& read, Strands strands, ReadTask& made) {
  const QualityRule& rule = rules_.quality;
  Task& task = made.task;
  task.k = rule.seed_mismatches;
  task.read = nullptr;
  std::string_view pattern = read.bases;
  if (rule.most_penalty != QualityRule::kUnlimited || rules_.policy.ranks_by_penalty()) {
    made.weighed.assign(rule, read.bases, read.qualities);
    task.read = &made.weighed;
    pattern = pattern.substr(0, rule.seed_length);
  }
  if (pattern.size() < read.bases.size() && !rules_.policy.ranks()) {
    if (const int most = made.weighed.most_mismatches();
        whole_read_is_cheaper(made.weighed, most)) {
      pattern = read.bases;
      task.k = most;
    }
  }
  task.assign_read(pattern, strands);
}

void TaskMaker::assign_exact(const QueryRead& read, Strands strands, ReadTask& made) {
  made.task.read = nullptr;
  made.task.k = 0;
  made.task.assign_read(read.bases, strands);
}

bool TaskMaker::whole_read_is_cheaper(const WeighedRead& read, int most) {
  return most <= kMaxMismatches && std::cmp_less(most, read.size()) &&
         cost(read.size(), most) <= cost(read.seed_size(), rules_.quality.seed_mismatches);
}

double TaskMaker::cost(std::uint32_t length, int most) {
  length = std::min(length, kLongestCosted);
  costs_.resize((kLongestCosted + 1) * (kMaxMismatches + 1));
  double& known = costs_[length * (kMaxMismatches + 1) + most];
  if (known > 0) return known;
  Task any;
  any.assign_read(std::string(length, 'A'));
  any.k = any.most = most;
  return known = searcher_.cost(any);
}

}  // namespace kerrata::bowtie

#include "stages/query/suffix_errata_method.hpp"

#include <algorithm>
#include <cmath>

#include "stages/costs.hpp"
#include "stages/errata/suffix_errata.hpp"
#include "stages/errata/tree_walker.hpp"

namespace kerrata {
namespace {

class SuffixErrataMethod final : public Method, private SuffixReader, private CandidateSource {
 public:
  SuffixErrataMethod(const StageReader& stage, const TextView& text, Verifier& verifier)
      : text_(text),
        verifier_(verifier),
        depth_(stage.facts<SuffixErrataFacts>().depth),
        tree_{stage.array<std::uint64_t>("tree").data() +
                  stage.facts<SuffixErrataFacts>().list.value(),
              EntryFormat::for_ids(text.size(), text.bits()),
              text.bits(),
              true,
              stage.facts<SuffixErrataFacts>().levels,
              this},
        choices_(text.alphabet() == Alphabet::kDna ? 4 : 16),
        height_(std::log(2.0 + text.size() / static_cast<double>(
                                                 stage.facts<SuffixErrataFacts>().leaf_size)) /
                std::log(choices_)) {}

  // A mismatch or wildcard above the leaves forks the walk: in two with a level left to enter, and
  // by letter without one.
  double cost(const Task& task) override {
    const double reach = std::min<double>(height_, task.length());
    unsigned levels = tree_.levels;
    const auto fork = [&](double with_level) {
      return levels > 0 ? (--levels, with_level) : choices_;
    };
    double visits = 1;
    for (const OpenLetter open : task.patterns[0].open_letters()) {
      if (open.offset < reach) visits *= fork(2);
    }
    for (int i = 0; i < task.most; ++i) visits *= 1 + fork(3) * std::max(reach - i, 0.0) / (i + 1);
    const double strands = text_.bits() == 2 ? 2 : 1;
    return strands * costs::kTreeVisit * (1 + visits);
  }

  void search(std::span<Task* const> tasks, std::vector<Task*>&) override {
    verifier_.listen_to(*this);
    for (Task* task : tasks) {
      task->used(Structure::kSuffixErrata);
      walker_.forget_steps();
      for (const bool reverse : {false, true}) {
        if (task->wants(reverse)) search_strand(*task, reverse);
      }
      verifier_.close(*task);
      verifier_.verify();
    }
  }

 private:
  Key key(std::uint64_t position, unsigned length) const override {
    return Key::read(length, text_.bits(), [&](unsigned depth) {
      return text_.word(std::min(position + depth, text_.size()));
    });
  }

  // A set of letters is walked as a wildcard, and the verifier counts it.
  TreeQuery query_for(const Task& task, bool reverse) const {
    const Pattern& pattern = task.patterns[reverse];
    TreeQuery query;
    query.length = std::min(depth_, pattern.size());
    query.key =
        Key::read(query.length, text_.bits(), [&](unsigned depth) { return pattern.word(depth); });
    for (const OpenLetter open : pattern.open_letters()) {
      if (open.offset < query.length)
        query.wildcards.set_letter(open.offset, text_.bits(), low_bits(text_.bits()));
    }
    query.allow_anywhere(task.most);
    return query;
  }

  void search_strand(Task& task, bool reverse) {
    matches_.clear();
    task.examined += walker_.walk(tree_, query_for(task, reverse), matches_);
    for (const TreeMatch& match : matches_) {
      verifier_.add_range(task, match.range.size(), [=, this, &task](auto begin, auto end) {
        if (match.range.size() > 1) task.examined += end - begin;
        for (std::uint64_t i = match.range.begin + begin; i < match.range.begin + end; ++i) {
          verifier_.add({&task, tree_.format.id(match.entries, i), reverse, 0, 0, match.step});
        }
      });
    }
  }

  bool owns(const Candidate& candidate, Mismatches& mismatches) const override {
    return walker_.follows(
        candidate.step, std::span(mismatches.offsets).first(mismatches.plain),
        [&](unsigned depth) { return text_.letter(candidate.position + depth); });
  }

  TextView text_;
  Verifier& verifier_;
  unsigned depth_;
  Tree tree_;
  double choices_;  // letters that are likely at a node
  double height_;
  TreeWalker walker_;
  std::vector<TreeMatch> matches_;
};

}  // namespace

std::unique_ptr<Method> make_suffix_errata_method(const StageSet& stages, const Switches&,
                                                  Verifier& verifier) {
  const StageReader& stage = stages["suffix_errata"];
  if (stage.facts<SuffixErrataFacts>().levels == 0) return nullptr;
  return std::make_unique<SuffixErrataMethod>(stage, TextView(stages["text"]), verifier);
}

}  // namespace kerrata

#include "stages/query/suffix_errata_method.hpp"

#include <algorithm>
#include <cmath>

#include "stages/errata/match_index.hpp"
#include "stages/errata/suffix_errata.hpp"
#include "stages/errata/tree_walker.hpp"
#include "stages/query/shuffle.hpp"

namespace kerrata {
namespace {

class SuffixErrataMethod final : public Method, private SuffixReader {
 public:
  SuffixErrataMethod(const StageReader& stage, const TextView& text)
      : text_(text),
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
    constexpr double kVisitNanoseconds = 250;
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
    return strands * kVisitNanoseconds * (1 + visits);
  }

  void search(std::span<Task* const> tasks, std::vector<Task*>&) override {
    for (Task* task : tasks) {
      task->used(Structure::kSuffixErrata);
      matches_.clear();
      std::size_t forward_matches = 0;
      for (const bool reverse : {false, true}) {
        if (task->wants(reverse))
          task->examined += walker_.walk(tree_, query_for(*task, reverse), matches_);
        if (!reverse) forward_matches = matches_.size();
      }
      check_matches(*task, forward_matches);
      walker_.forget_steps();
    }
  }

 private:
  Key key(std::uint64_t position, unsigned length) const override {
    return Key::read(length, text_.bits(), [&](unsigned depth) {
      return text_.word(std::min(position + depth, text_.size()));
    });
  }

  // A set of letters is walked as a wildcard, and Task::report() counts it.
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

  void check_matches(Task& task, std::size_t forward_matches) {
    index_.reset(matches_);
    for (const TreeMatch& match : matches_)
      text_.prefetch(tree_.format.id(match.entries, match.range.begin));
    if (index_.size() > task.limit) {
      Shuffle order(index_.size(), task.seed);
      for (std::uint64_t done = 0; done < index_.size() && !task.full(); ++done) {
        const MatchIndex::Place place = index_[order.next()];
        check(task, place.match >= forward_matches, matches_[place.match], place.entry);
      }
      return;
    }
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      for (std::uint32_t entry = matches_[i].range.begin; entry < matches_[i].range.end; ++entry) {
        check(task, i >= forward_matches, matches_[i], entry);
      }
    }
  }

  void check(Task& task, bool reverse, const TreeMatch& match, std::uint32_t index) const {
    task.examined += match.range.size() > 1;
    const std::uint64_t position = tree_.format.id(match.entries, index);
    if (position > text_.size() - task.length()) return;
    std::uint32_t offsets[kMaxMismatches + 1];
    const int count =
        task.patterns[reverse].plain_mismatch_offsets(text_, position, task.most, offsets);
    const auto letter_at = [&](unsigned depth) { return text_.letter(position + depth); };
    if (count <= task.most && walker_.follows(match.step, std::span(offsets, count), letter_at)) {
      task.report(text_, position, reverse, count);
    }
  }

  TextView text_;
  unsigned depth_;
  Tree tree_;
  double choices_;  // letters that are likely at a node
  double height_;
  TreeWalker walker_;
  std::vector<TreeMatch> matches_;
  MatchIndex index_;
};

}  // namespace

std::unique_ptr<Method> make_suffix_errata_method(const StageSet& stages, const Switches&) {
  const StageReader& stage = stages["suffix_errata"];
  if (stage.facts<SuffixErrataFacts>().levels == 0) return nullptr;
  return std::make_unique<SuffixErrataMethod>(stage, TextView(stages["text"]));
}

}  // namespace kerrata

#include "stages/query/gaps/gap_method.hpp"

#include <algorithm>

#include "stages/query/probes/prober.hpp"

namespace kerrata {
namespace {

// With more hits of a probe than this, exact matches are first sought alone: they can be drawn by
// lot.
constexpr std::uint64_t kCrowd = 256;
constexpr std::int64_t kBlock = 64;         // diagonals to a mark
constexpr std::int64_t kStretch = 1 << 14;  // ends that are judged at once in a sweep

// A task with few diagonals has them listed. One with many has them marked on a map of the text,
// which is then swept from left to right, so that memory is bounded.
class GapMethod final : public Method, private ProbeListener {
 public:
  GapMethod(const StageSet& stages, const Switches& switches, Verifier& verifier)
      : text_(stages["text"]),
        most_listed_(switches.listed_diagonals),
        prober_(stages, switches),
        verifier_(verifier) {}

  double cost(const Task&) override { return 0; }  // it has no rival

  void search(std::span<Task* const> tasks, std::vector<Task*>&) override {
    verifier_.listen_to(kEachPlaceOnce);
    prober_.listen(*this);
    forget_diagonals();
    for (Task* task : tasks) {
      const Selector<Hit>& selector = task->selector;
      const bool may_split =
          selector.goal().best_only && selector.fewest() == 0 && selector.may_undo();
      if (prober_.add(*task, static_cast<Need>(task->most), may_split ? kCrowd : kNoLimit))
        continue;
      task->used(Structure::kSuffixArray);
      sweep(*task, [](bool, std::int64_t) { return true; });
    }
    prober_.run();
    verifier_.judge_sites();
  }

 private:
  void forget_diagonals() {
    listed_.clear();
    marks_.clear();
  }

  // Diagonals before the text's start share its first block.
  static std::size_t mark_of(bool reverse, std::int64_t diagonal) {
    return 2 * (std::max<std::int64_t>(diagonal, 0) / kBlock) + reverse;
  }

  void take(Task&, std::span<const Diagonal> diagonals) override {
    listed_.insert(listed_.end(), diagonals.begin(), diagonals.end());
    if (listed_.size() >= most_listed_) mark_listed();
  }

  void mark_listed() {
    marks_.resize(mark_of(true, static_cast<std::int64_t>(text_.size())) + 1);
    for (const Diagonal one : listed_) marks_[mark_of(one.reverse(), one.position())] = true;
    listed_.clear();
  }

  void finish(Task& task, bool whole) override {
    if (!whole) {
      task.selector.undo_round(true);
    } else if (marks_.empty()) {
      offer_listed(task);
    } else {
      mark_listed();
      sweep(task,
            [&](bool reverse, std::int64_t at) -> bool { return marks_[mark_of(reverse, at)]; });
    }
    forget_diagonals();
  }

  // Most probes of a read give the same diagonal. A repeat that slips through does no harm.
  void offer_listed(Task& task) {
    const std::uint64_t salt = tasks_done_++ << 43;
    if (salt == 0) recent_.fill(std::uint64_t{1} << 42);  // no diagonal's value
    for (const Diagonal one : listed_) {
      std::uint64_t& recent = recent_[one.bits() * 0x9E3779B97F4A7C15 >> 53];
      if (std::exchange(recent, salt + one.bits()) == salt + one.bits()) continue;
      verifier_.add_diagonals(task, one.reverse(), one.position(), one.position());
    }
    if (listed_.size() > kCrowd) verifier_.judge_sites();
  }

  void sweep(Task& task, const auto& is_marked) {
    verifier_.judge_sites();
    const auto size = static_cast<std::int64_t>(text_.size());
    const std::int64_t margin = SiteFinder::context(task);
    for (std::int64_t ends = 0; ends <= size && !task.finished(); ends += kStretch) {
      const std::int64_t first = ends - task.length() - margin;
      const std::int64_t last = std::min(first + kStretch + 2 * margin, size);
      for (const bool reverse : {false, true}) {
        if (!task.wants(reverse)) continue;
        for (std::int64_t at = first; at <= last;) {
          const std::int64_t from = at;
          while (at <= last && is_marked(reverse, at)) at = (at | (kBlock - 1)) + 1;
          if (at > from) verifier_.add_diagonals(task, reverse, from, at - 1);
          at = (at | (kBlock - 1)) + 1;
        }
      }
      verifier_.judge_sites({ends, ends + kStretch});
    }
  }

  TextView text_;
  std::uint64_t most_listed_;
  Prober prober_;
  Verifier& verifier_;

  std::vector<Diagonal> listed_;
  std::vector<bool> marks_;  // empty while the list is short
  std::uint64_t tasks_done_ = 0;
  std::array<std::uint64_t, 1 << 11> recent_{};
};

}  // namespace

std::unique_ptr<Method> make_gap_method(const StageSet& stages, const Switches& switches,
                                        Verifier& verifier) {
  return std::make_unique<GapMethod>(stages, switches, verifier);
}

}  // namespace kerrata

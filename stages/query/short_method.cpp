#include "stages/query/short_method.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "io/limits.hpp"
#include "stages/short/route.hpp"
#include "stages/short/short_view.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kProbesAtOnce = 256;
// A task may scan this many entries before it is declined.
constexpr double kLeastAllowance = 1 << 10;
constexpr double kMostAllowance = 1 << 17;

// A task under way.
struct Job {
  Task* task;
  const Route* route;
  std::uint64_t allowance;
  std::uint64_t scanned;

  bool declined() const { return scanned > allowance; }
};

// A variant of a piece, with the changes it may still make.
struct Variant {
  std::uint64_t word;
  unsigned spare;
};

struct Probe {
  Job* job;
  const Walk* walk;
  Variant variant;
  bool reverse;
  TerminalRange range;
};

std::uint64_t flip_at(unsigned offset, unsigned flip) {
  return std::uint64_t{flip} << (62 - 2 * offset);
}

// Probes wait in a queue while their memory is fetched, and keep their order.
class ShortMethod final : public Method, private CandidateSource {
 public:
  ShortMethod(const StageSet& stages, const Switches& switches, Verifier& verifier)
      : view_(stages),
        verifier_(verifier),
        longest_(view_.layout.parameters.longest),
        allowance_(switches.short_allowance),
        routes_((longest_ + 1) * (kMaxMismatches + 1)) {}

  double cost(const Task& task) override {
    if (task.length() < view_.layout.parameters.shortest) return kCannot;
    if (!task.patterns[0].open_letters().empty()) return kCannot;
    return 2 * route_for(task).nanoseconds;
  }

  void search(std::span<Task* const> tasks, std::vector<Task*>& declined) override {
    verifier_.listen_to(*this);
    probe_count_ = 0;  // an exception may have left some
    jobs_.resize(tasks.size());
    for (std::size_t i = 0; i < tasks.size(); ++i) start(*tasks[i], jobs_[i]);
    run_probes();
    for (const Job& job : jobs_) {
      if (job.declined()) {
        job.task->selector.undo_round();
        declined.push_back(job.task);
      } else {
        job.task->used(Structure::kShort);
      }
    }
  }

 private:
  const Route& route_for(const Task& task) {
    Route& route = routes_[task.most * (longest_ + 1) + std::min(task.length(), longest_)];
    if (route.walks.empty()) route = Route(view_.layout, task.length(), task.most);
    return route;
  }

  void start(Task& task, Job& job) {
    const Route& route = route_for(task);
    const double own = std::min(kLeastAllowance + 16 * route.entries, kMostAllowance);
    const std::uint64_t allowance = allowance_ != 0 ? allowance_ : static_cast<std::uint64_t>(own);
    job = {&task, &route, task.selector.may_undo() ? allowance : kNoLimit, 0};
    for (const bool reverse : {false, true}) {
      if (!task.wants(reverse)) continue;
      const Pattern& pattern = task.patterns[reverse];
      for (const Walk& walk : route.walks) {
        const Variant piece{pattern.word(walk.piece * longest_), walk.changes};
        if (walk.first_most >= walk.depth) add_probe(job, walk, reverse, piece);
        if (walk.changes == 0) continue;
        vary(job, walk, reverse, piece, walk.first_least,
             std::min(walk.first_most + 1, walk.depth));
      }
    }
  }

  // Adds the variants whose next change is in [from, to), and the rest within the directory.
  void vary(Job& job, const Walk& walk, bool reverse, Variant variant, unsigned from, unsigned to) {
    for (unsigned offset = from; offset < to && !job.declined(); ++offset) {
      for (unsigned flip = 1; flip < 4; ++flip) {
        const Variant changed{variant.word ^ flip_at(offset, flip), variant.spare - 1};
        add_probe(job, walk, reverse, changed);
        if (changed.spare > 0) vary(job, walk, reverse, changed, offset + 1, walk.depth);
      }
    }
  }

  void add_probe(Job& job, const Walk& walk, bool reverse, Variant variant) {
    view_.lists[walk.list].prefetch_bucket(variant.word, walk.depth);
    probes_[probe_count_] = {&job, &walk, variant, reverse, {}};
    if (++probe_count_ == kProbesAtOnce) run_probes();
  }

  void run_probes() {
    std::size_t filled = 0;
    for (std::size_t i = 0; i < probe_count_; ++i) {
      Probe& probe = probes_[i];
      const ShortList& list = view_.lists[probe.walk->list];
      probe.range = list.bucket(probe.variant.word, probe.walk->depth);
      list.prefetch_terminals(probe.range);
      ++probe.job->task->examined;
      filled_[filled] = &probe;
      filled += probe.range.size() != 0;
    }
    const std::span probes(filled_.data(), filled);
    for (const Probe* probe : probes) view_.lists[probe->walk->list].prefetch_text(probe->range);
    for (const Probe* probe : probes) {
      if (probe->range.size() <= probe->walk->scan_size) {
        scan(*probe, probe->range);
      } else {
        descend(*probe, probe->range, probe->variant, probe->walk->depth);
      }
    }
    verify();
    probe_count_ = 0;
  }

  void verify() {
    verifier_.verify();
    terminals_.clear();
  }

  // Goes on below the directory, dropping the variants that leave the trie.
  void descend(const Probe& probe, TerminalRange range, Variant variant, unsigned depth) {
    const Walk& walk = *probe.walk;
    const bool unchanged = variant.spare == walk.changes;
    if (range.size() == 0 || probe.job->declined() || (unchanged && depth > walk.first_most))
      return;
    if (range.size() <= walk.scan_size || depth == walk.letters) return scan(probe, range);

    const auto follow = [&](Variant next, unsigned letters) {
      const TerminalRange part =
          view_.lists[walk.list].narrow(range, next.word, letters, probe.job->task->examined);
      descend(probe, part, next, letters);
    };
    if (variant.spare == 0) return follow(variant, walk.letters);
    if (unchanged && depth < walk.first_least) return follow(variant, walk.first_least);
    follow(variant, depth + 1);
    for (unsigned flip = 1; flip < 4; ++flip) {
      follow({variant.word ^ flip_at(depth, flip), variant.spare - 1}, depth + 1);
    }
  }

  void scan(const Probe& probe, TerminalRange range) {
    Job& job = *probe.job;
    job.scanned += range.size();
    if (job.declined()) return;
    job.task->examined += range.size();
    const Pattern& pattern = job.task->patterns[probe.reverse];
    const std::uint64_t offset = probe.walk->piece * longest_;
    const std::uint64_t last_start = view_.text.size() - pattern.size();
    const TerminalFormat format = view_.layout.format;
    const std::uint64_t* words = view_.text.words();
    const std::uint64_t head = pattern.words()[0];
    const std::uint64_t marks = pattern.plain_marks()[0];
    const int most = job.task->most;
    const auto number = static_cast<std::uint32_t>(&probe - probes_.data());
    view_.lists[probe.walk->list].for_each_terminal(
        range, [=, this, &probe](std::uint64_t terminal) {
          const std::uint64_t start = format.position(terminal) - offset;
          if (start > last_start) return;
          if (std::popcount(differing_letters(word_at(words, 2 * start), head, 2) & marks) > most)
            return;
          if (terminals_.size() == kMostVisited) verify();
          const auto step = static_cast<std::uint32_t>(terminals_.size());
          terminals_.push_back(terminal);
          verifier_.add({probe.job->task, start, probe.reverse, 0, number, step});
        });
  }

  // A match belongs to one terminal of one walk: in the first piece that keeps within its budget,
  // the terminal whose changes undo the first mismatches, in the list that the next one picks.
  bool owns(const Candidate& candidate, Mismatches&) const override {
    const Probe& probe = probes_[candidate.route];
    const Walk& walk = *probe.walk;
    const Pattern& pattern = probe.job->task->patterns[probe.reverse];
    std::uint64_t difference = 0;
    for (unsigned piece = 0; piece <= walk.piece; ++piece) {
      const unsigned offset = piece * longest_;
      difference = (view_.text.word(candidate.position + offset) ^ pattern.word(offset)) &
                   high_bits(2 * walk.letters);
      const unsigned mismatches = std::popcount(differing_letters(difference, 0, 2));
      if ((mismatches <= probe.job->route->budgets[piece]) != (piece == walk.piece)) return false;
    }
    const std::uint64_t flips = view_.layout.format.flips(terminals_[candidate.step]);
    const unsigned next =
        std::min<unsigned>(std::countl_zero(difference ^ flips) / 2, walk.letters);
    return next >= std::max(past_pivot(flips), walk.first_least) && next <= walk.first_most;
  }

  ShortView view_;
  Verifier& verifier_;
  std::uint32_t longest_;
  std::uint64_t allowance_;
  std::vector<Route> routes_;  // by mismatches and letters in a piece; made on first use

  std::vector<Job> jobs_;
  std::array<Probe, kProbesAtOnce> probes_;
  std::array<const Probe*, kProbesAtOnce> filled_;
  std::vector<std::uint64_t> terminals_;  // of the waiting candidates
  std::size_t probe_count_ = 0;
};

}  // namespace

std::unique_ptr<Method> make_short_method(const StageSet& stages, const Switches& switches,
                                          Verifier& verifier) {
  return std::make_unique<ShortMethod>(stages, switches, verifier);
}

}  // namespace kerrata

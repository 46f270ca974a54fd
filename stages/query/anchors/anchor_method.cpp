#include "stages/query/anchors/anchor_method.hpp"

#include <cmath>
#include <optional>

#include "stages/periodic/periodic.hpp"
#include "stages/query/anchors/group_search.hpp"
#include "stages/sync/sync.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kScanStep = 1 << 10;
constexpr std::size_t kWorthNarrowing = 128;  // entries of a bucket, to those of one group
constexpr std::size_t kEntriesALine = 8;

class AnchorMethod final : public Method {
 public:
  AnchorMethod(const StageSet& stages, const Switches& switches)
      : text_(stages["text"]),
        rule_(stages["sync"].facts<SyncFacts>()),
        anchors_(stages["anchors"]),
        candidates_(stages, switches, walker_) {
    if (stages.has("periodic")) {
      periodic_.emplace(stages);
      max_period_ = stages["runs"].facts<RunParameters>().max_period;
      misperiods_ = stages["anchors"].facts<AnchorFacts>().misperiods;
    }
    if (stages.has("errata") && switches.errata) {
      groups_.emplace(stages, switches, anchors_, walker_, candidates_);
      least_tree_group_ = groups_->errata().least_group();
    }
  }

  double cost(const Task& task) override {
    const unsigned seeds = task.most + 1;
    if (!task.patterns[0].open_letters().empty() || task.length() < seeds * rule_.fragment())
      return kCannot;
    const double by_chance = 2.0 * text_.size() / std::pow(4.0, rule_.fragment());
    return 100 + seeds * (60 + std::min(by_chance, 1e9));
  }

  // Each phase prefetches what the next one reads, and the rest of the batch hides the wait.
  void search(std::span<Task* const> tasks, std::vector<Task*>& declined) override {
    if (seeds_.size() < tasks.size()) seeds_.resize(tasks.size());
    taken_.clear();
    for (Task* task : tasks) {
      const unsigned max_period = task->most < misperiods_ ? max_period_ : 0;
      const bool seeded =
          seeds_[taken_.size()].start(task->patterns[0], task->most, rule_, anchors_, max_period);
      (seeded ? taken_ : declined).push_back(task);
    }
    for (std::size_t i = 0; i < taken_.size(); ++i) seeds_[i].weigh();
    for (std::size_t i = 0; i < taken_.size(); ++i) settle(seeds_[i]);
    for (std::size_t i = 0; i < taken_.size(); ++i) search_pieces(*taken_[i], seeds_[i]);
    candidates_.verify();
    candidates_.forget_routes();
  }

 private:
  void settle(ReadSeeds& seeds) {
    seeds.finish();
    for (const ReadPiece& piece : seeds.pieces()) {
      const std::span<const std::uint64_t> bucket = piece.seed.bucket;
      if (bucket.size() >= least_tree_group_) {
        groups_->errata().prefetch_slot(piece.seed.group);
      } else if (!bucket.empty()) {
        const std::size_t last = std::min(bucket.size(), kWorthNarrowing) - 1;
        for (std::size_t i = 0; i < last; i += kEntriesALine) prefetch(&bucket[i]);
        prefetch(&bucket[last]);
      }
    }
  }

  void search_pieces(Task& task, const ReadSeeds& seeds) {
    task.used(Structure::kAnchors);
    task.examined += seeds.examined();
    const std::span<const ReadPiece> pieces = seeds.pieces();
    for (std::uint32_t rank = 0; rank < pieces.size(); ++rank) {
      const Seed& seed = pieces[rank].seed;
      const Lookup lookup{&task,
                          pieces.data(),
                          rank,
                          seed.reverse ? task.length() - seed.end : seed.begin,
                          rule_.fragment(),
                          seed.reverse};
      if (seed.periodic) {
        search_periodic(lookup, seed);
      } else if (seed.bucket.size() > kEntriesALine || !take_few(lookup, seed)) {
        search_group({lookup}, seed.group, seed.bucket);
      }
    }
  }

  // Most groups have one anchor or none, which is quicker to check than to filter.
  bool take_few(const Lookup& lookup, const Seed& seed) {
    std::size_t count = 0;
    for (const std::uint64_t entry : seed.bucket) {
      passed_[count] = entry;
      count += EntryLayout::in_group(entry, seed.group);
    }
    if (count > 1) return false;
    lookup.task->examined += seed.bucket.size();
    if (count == 1)
      candidates_.add(candidates_.add_route({lookup}), anchors_.layout().anchor(passed_[0]));
    return true;
  }

  void search_group(const AnchorRoute& route, std::uint64_t group,
                    std::span<const std::uint64_t> bucket) {
    Task& task = *route.lookup.task;
    if (bucket.size() >= std::min(least_tree_group_, kWorthNarrowing)) {
      if (Candidates::may_stop(task, bucket.size())) {
        candidates_.verify();
        if (task.full()) return;
      }
      if (bucket.size() >= least_tree_group_) {
        if (const GroupTrees* trees = groups_->errata().find(group))
          return groups_->search(route, *trees);
      }
      if (bucket.size() >= kWorthNarrowing) {
        task.examined += 2 * bits_for(bucket.size());
        bucket = AnchorView::narrow(bucket, group);
      }
    }
    scan(route, group, bucket);
  }

  void scan(const AnchorRoute& route, std::uint64_t group, std::span<const std::uint64_t> entries) {
    Task& task = *route.lookup.task;
    const EntryLayout& layout = anchors_.layout();
    const EntryFilter filter = route.lookup.filter(layout, group);
    const std::uint32_t index = candidates_.add_route(route);
    const auto add = [&](std::uint64_t i) { candidates_.add(index, layout.anchor(passed_[i])); };
    const std::size_t steps = divide_up(entries.size(), kScanStep);
    std::size_t step = steps > 1 ? task.seed % steps : 0;
    for (std::size_t done = 0; done < steps && !task.full();
         ++done, step = step + 1 < steps ? step + 1 : 0) {
      const auto part =
          entries.subspan(step * kScanStep, std::min(kScanStep, entries.size() - step * kScanStep));
      task.examined += part.size();
      const std::size_t count = scan_entries(part, filter, passed_.data());
      if (Candidates::may_stop(task, count)) {
        candidates_.sample(task, count, count, add);
      } else {
        for (std::size_t i = 0; i < count; ++i) add(i);
      }
    }
  }

  // Lemma 6.7: through each misperiod of the read, and then the nearly periodic hits. But a hit has
  // at most k more misperiods than the read; if few runs allow even that, they alone are checked.
  void search_periodic(Lookup lookup, const Seed& seed) {
    Task& task = *lookup.task;
    task.used(Structure::kPeriodic);
    const PeriodicSeed periodic(task.patterns[0], seed.begin, seed.end, task.most, max_period_);
    const unsigned k = task.most;
    // Those before the first shared one are mismatches.
    const unsigned shareable = std::min(periodic.count, k + 1);
    std::array<std::uint64_t, kMaxMismatches + 1> groups;
    std::uint64_t anchors = 0;
    for (unsigned i = 0; i < shareable; ++i) {
      groups[i] = anchors_.layout().group(periodic.key(i));
      anchors += anchors_.bucket(groups[i]).size();
    }
    task.examined += shareable;
    if (periodic.count <= k && few_runs(task, periodic, seed, anchors)) {
      return stab({lookup}, periodic, seed, k + periodic.count);
    }

    lookup.skip = 0;
    for (std::uint8_t i = 0; i < shareable; ++i) {
      lookup.reverse = i >= periodic.on_right;
      lookup.offset =
          lookup.reverse ? task.length() - 1 - periodic.misperiods[i] : periodic.misperiods[i];
      search_group({lookup, &periodic, i}, groups[i], anchors_.bucket(groups[i]));
    }
    if (periodic.count <= k) {
      stab({lookup, &periodic, static_cast<std::uint8_t>(periodic.count)}, periodic, seed,
           k - periodic.count);
    }
    candidates_.verify();
  }

  static PeriodicQuery query_for(const Task& task, const PeriodicSeed& periodic, const Seed& seed,
                                 unsigned budget, bool reverse) {
    const std::uint32_t length = task.length();
    if (!reverse) return {periodic.string, length, budget, seed.begin, seed.end, task.seed};
    return {read_backward(periodic.string, length),
            length,
            budget,
            length - seed.end,
            length - seed.begin,
            task.seed};
  }

  bool few_runs(Task& task, const PeriodicSeed& periodic, const Seed& seed,
                std::uint64_t anchors) const {
    constexpr std::uint64_t kAnchorsARun = 256;  // that cost as much to search
    constexpr std::uint64_t kMostRuns = 64;
    const unsigned budget = task.most + periodic.count;
    if (anchors < kAnchorsARun || budget > periodic_->mismatches()) return false;
    std::uint64_t runs = 0;
    for (const bool reverse : {false, true}) {
      runs +=
          periodic_->count_runs(query_for(task, periodic, seed, budget, reverse), task.examined);
    }
    return runs <= std::min(anchors / kAnchorsARun, kMostRuns);
  }

  // Lemma 6.8: the windows with at most `budget` misperiods.
  void stab(const AnchorRoute& route, const PeriodicSeed& periodic, const Seed& seed,
            unsigned budget) {
    Task& task = *route.lookup.task;
    const std::uint32_t index = candidates_.add_route(route);
    const bool first = task.seed >> 32 & 1;
    for (const bool reverse : {first, !first}) {
      candidates_.verify();
      if (task.wants(reverse))
        stab_strand(task, index, query_for(task, periodic, seed, budget, reverse), reverse);
    }
  }

  void stab_strand(Task& task, std::uint32_t route, const PeriodicQuery& query, bool reverse) {
    periodic_->find(query, task.examined, [&](const Progression& found) {
      const auto add = [&](std::uint64_t i) {
        ++task.examined;
        candidates_.add(route, found.first + i * found.step, reverse, TreeWalker::kNoStep);
      };
      if (Candidates::may_stop(task, found.count + task.hits.size())) {
        candidates_.sample(task, found.count, found.count, add);
      } else {
        for (std::uint64_t i = 0; i < found.count; ++i) add(i);
      }
      if (task.limit < kScanStep) candidates_.verify();
      return !task.full();
    });
  }

  TextView text_;
  SyncRule rule_;
  AnchorView anchors_;
  TreeWalker walker_;
  Candidates candidates_;
  std::optional<PeriodicView> periodic_;
  unsigned max_period_ = 0;
  int misperiods_ = 0;  // on each side of a run that are anchors
  std::optional<GroupSearch> groups_;
  std::size_t least_tree_group_ = SIZE_MAX;
  std::vector<ReadSeeds> seeds_;
  std::vector<Task*> taken_;
  std::array<std::uint64_t, kScanStep + kScanSlack> passed_;
};

}  // namespace

std::unique_ptr<Method> make_anchor_method(const StageSet& stages, const Switches& switches) {
  return std::make_unique<AnchorMethod>(stages, switches);
}

}  // namespace kerrata

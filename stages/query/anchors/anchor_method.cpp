#include "stages/query/anchors/anchor_method.hpp"

#include <cmath>
#include <optional>

#include "stages/costs.hpp"
#include "stages/query/anchors/group_search.hpp"
#include "stages/query/anchors/periodic_search.hpp"
#include "stages/sync/sync.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kWorthNarrowing = 128;  // entries of a bucket, to those of one group
constexpr std::size_t kGroup = 32;            // of reads, that take each step together
constexpr std::size_t kWorthFiltering = 8;    // entries of a wide bucket
constexpr std::size_t kWorthDrawing = 128;    // entries of a bucket
constexpr std::size_t kMostKept = 1 << 12;    // routes or steps, that wait for the verifier

class AnchorMethod final : public Method {
 public:
  AnchorMethod(const StageSet& stages, const Switches& switches, Verifier& verifier)
      : text_(stages["text"]),
        rule_(stages["sync"].facts<SyncParameters>()),
        anchors_(stages["anchors"]),
        routes_(text_, walker_),
        verifier_(verifier) {
    if (stages.has("periodic")) periodic_.emplace(stages, anchors_, routes_, verifier);
    if (stages.has("errata") && switches.errata) {
      groups_.emplace(stages, switches, anchors_, walker_, routes_, verifier);
      least_tree_group_ = groups_->errata().least_group();
    }
  }

  double cost(const Task& task) override {
    const unsigned seeds = task.most + 1;
    if (!task.patterns[0].open_letters().empty() || task.length() < seeds * rule_.fragment())
      return kCannot;
    const double by_chance = 2.0 * text_.size() / std::pow(4.0, rule_.fragment());
    return costs::kAnchorRead + seeds * (costs::kAnchorSeed + std::min(by_chance, 1e9));
  }

  void search(std::span<Task* const> tasks, std::vector<Task*>& declined) override {
    if (seeds_.size() < tasks.size()) seeds_.resize(tasks.size());
    verifier_.listen_to(routes_);
    forget_routes();
    for (std::size_t first = 0; first < tasks.size(); first += kGroup) {
      const std::size_t count = std::min(kGroup, tasks.size() - first);
      search_together(tasks.subspan(first, count), std::span(seeds_).subspan(first, count),
                      declined);
    }
    verifier_.verify();
  }

 private:
  // A prefetch holds the processor up while it looks for the page. Those in one short loop do that
  // at the same time, so each step's come together, before the next step.
  void search_together(std::span<Task* const> tasks, std::span<ReadSeeds> all,
                       std::vector<Task*>& declined) {
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const unsigned max_period = periodic_ ? periodic_->max_period(tasks[i]->most) : 0;
      all[i].start(*tasks[i], rule_, anchors_, max_period);
    }
    for (ReadSeeds& seeds : all) seeds.mark();
    for (ReadSeeds& seeds : all) seeds.choose_first();
    for_each_seed(all, [&](const Seed& seed) { anchors_.prefetch_bucket(seed.group); });
    trade_common_seeds(all);
    for_each_seed(all, [&](const Seed& seed) { anchors_.prefetch_first(seed.bucket); });
    for_each_seed(all, [&](const Seed& seed) { prefetch_rest(seed); });
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      if (all[i].pieces().empty()) {
        declined.push_back(tasks[i]);
      } else {
        search_pieces(*tasks[i], all[i]);
      }
    }
  }

  // The reads that need it are listed first, as a branch at each step would be guessed wrong.
  static void trade_common_seeds(std::span<ReadSeeds> all) {
    std::array<ReadSeeds*, kGroup> list;
    std::size_t count = 0;
    for (ReadSeeds& seeds : all) {
      list[count] = &seeds;
      count += seeds.weigh();
    }
    const std::span common(list.data(), count);
    for (ReadSeeds* seeds : common) seeds->look_further();
    for (ReadSeeds* seeds : common) seeds->mark();
    for (ReadSeeds* seeds : common) seeds->list_all();
    for (ReadSeeds* seeds : common) seeds->take_rarest();
  }

  static void for_each_seed(std::span<const ReadSeeds> all, const auto& visit) {
    for (const ReadSeeds& seeds : all) {
      for (const ReadPiece& piece : seeds.pieces()) visit(piece.seed);
    }
  }

  void forget_routes() {
    routes_.clear();
    walker_.forget_steps();
    if (periodic_) periodic_->forget_seeds();
  }

  bool may_have_trees(const AnchorBucket& bucket) const {
    return bucket.size >= least_tree_group_ && !bucket.narrow;
  }

  void prefetch_rest(const Seed& seed) const {
    if (may_have_trees(seed.bucket)) return groups_->errata().prefetch_slot(seed.group);
    anchors_.prefetch_rest(seed.bucket, std::min(seed.bucket.size, kWorthNarrowing));
  }

  void search_pieces(Task& task, const ReadSeeds& seeds) {
    task.used(Structure::kAnchors);
    task.examined += seeds.examined();
    const std::span<const ReadPiece> pieces = seeds.pieces();
    for (std::uint32_t rank = 0; rank < pieces.size(); ++rank) {
      const Seed& seed = pieces[rank].seed;
      const std::uint32_t offsets[] = {seed.begin, task.length() - seed.end};  // by strand
      const Lookup lookup{&task,       pieces.data(), rank, offsets[seed.reverse], rule_.fragment(),
                          seed.reverse};
      if (!seed.periodic && seed.bucket.size < kWorthDrawing && !may_have_trees(seed.bucket)) {
        take_whole(lookup, seed);
      } else {
        search_large(lookup, seed);
      }
    }
    verifier_.close(task);
    if (std::max(walker_.steps(), routes_.size()) < kMostKept) return;
    verifier_.verify();
    forget_routes();
  }

  // Most groups have one anchor or none, which is quicker to check than to filter.
  [[gnu::always_inline]] void take_whole(const Lookup lookup, const Seed& seed) {
    const AnchorBucket& bucket = seed.bucket;
    const std::size_t count =
        bucket.narrow ? anchors_.pick(bucket, 0, bucket.size, seed.group, passed_.data())
                      : scan_wide(lookup, seed);
    lookup.task->examined += bucket.size;
    offer_passed(lookup, routes_.add_plain(lookup), count);
  }

  [[gnu::noinline]] std::size_t scan_wide(const Lookup lookup, const Seed& seed) {
    const EntryFilter filter = seed.bucket.size < kWorthFiltering
                                   ? EntryFilter::of_group(seed.group)
                                   : lookup.filter(anchors_.layout(), seed.group);
    return scan_entries(anchors_.wide_entries(seed.bucket), filter, passed_.data());
  }

  [[gnu::noinline]] void search_large(const Lookup lookup, const Seed& seed) {
    if (!seed.periodic) return search_group({lookup}, seed.group, seed.bucket);
    periodic_->search(lookup, seed, [this](const AnchorRoute& route, std::uint64_t group) {
      search_group(route, group, anchors_.bucket(group));
    });
  }

  void search_group(const AnchorRoute& route, std::uint64_t group, AnchorBucket bucket) {
    Task& task = *route.lookup.task;
    if (task.finished()) return;
    if (may_have_trees(bucket)) {
      if (const GroupTrees* trees = groups_->errata().find(group)) {
        return groups_->search(route, *trees);
      }
    }
    // A group that holds the middle of its bucket is mostly all of it.
    if (!bucket.narrow && bucket.size >= kWorthNarrowing &&
        !anchors_.in_group(bucket, bucket.size / 2, group)) {
      task.examined += 2 * bits_for(bucket.size);
      bucket = anchors_.own_part(bucket, group);
    }
    const EntryFilter filter =
        bucket.narrow ? EntryFilter{} : route.lookup.filter(anchors_.layout(), group);
    const std::uint32_t index = routes_.add(route);
    verifier_.add_range(task, bucket.size, [=, this, &task](auto begin, auto end) {
      task.examined += end - begin;
      const std::size_t count =
          bucket.narrow ? anchors_.pick(bucket, begin, end, group, passed_.data())
                        : scan_entries(anchors_.wide_entries(bucket).subspan(begin, end - begin),
                                       filter, passed_.data());
      offer_passed(routes_[index].lookup, index, count);
    });
  }

  [[gnu::always_inline]] void offer_passed(const Lookup lookup, std::uint32_t route,
                                           std::size_t count) {
    const EntryLayout layout = anchors_.layout();
    for (const std::uint64_t entry : std::span(passed_).first(count)) {
      verifier_.add(lookup.candidate(route, layout.anchor(entry)));
    }
  }

  TextView text_;
  SyncRule rule_;
  AnchorView anchors_;
  TreeWalker walker_;
  AnchorRoutes routes_;
  Verifier& verifier_;
  std::optional<PeriodicSearch> periodic_;
  std::optional<GroupSearch> groups_;
  std::size_t least_tree_group_ = SIZE_MAX;
  std::vector<ReadSeeds> seeds_;
  std::array<std::uint64_t, kMostVisited> passed_;
};

}  // namespace

std::unique_ptr<Method> make_anchor_method(const StageSet& stages, const Switches& switches,
                                           Verifier& verifier) {
  return std::make_unique<AnchorMethod>(stages, switches, verifier);
}

}  // namespace kerrata

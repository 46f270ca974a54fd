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
constexpr std::size_t kLag = 3;               // reads, between one step and the next
// The entries of a bucket that are taken without a filter or a draw.
constexpr std::size_t kFewWide = 8;
constexpr std::size_t kFewNarrow = 32;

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

  // Each step prefetches what the next one reads. A read takes that a few reads later, so memory
  // answers while those are worked on.
  void search(std::span<Task* const> tasks, std::vector<Task*>& declined) override {
    if (seeds_.size() < tasks.size()) seeds_.resize(tasks.size());
    verifier_.listen_to(routes_);
    forget_routes();
    taken_.clear();
    for (Task* task : tasks) {
      const unsigned max_period = periodic_ ? periodic_->max_period(task->most) : 0;
      const bool seeded =
          seeds_[taken_.size()].start(task->patterns[0], task->most, rule_, anchors_, max_period);
      (seeded ? taken_ : declined).push_back(task);
      if (seeded) advance(taken_.size() - 1);
    }
    for (std::size_t i = 0; i < 3 * kLag; ++i) advance(taken_.size() + i);
    verifier_.verify();
  }

 private:
  void advance(std::size_t newest) {
    if (const std::size_t i = newest - kLag; i < taken_.size()) seeds_[i].weigh();
    if (const std::size_t i = newest - 2 * kLag; i < taken_.size()) settle(seeds_[i]);
    if (const std::size_t i = newest - 3 * kLag; i < taken_.size())
      search_pieces(*taken_[i], seeds_[i]);
  }

  void forget_routes() {
    routes_.clear();
    walker_.forget_steps();
    if (periodic_) periodic_->forget_seeds();
  }

  bool may_have_trees(const AnchorBucket& bucket) const {
    return bucket.size >= least_tree_group_ && !bucket.narrow;
  }

  void settle(ReadSeeds& seeds) {
    seeds.finish();
    for (const ReadPiece& piece : seeds.pieces()) anchors_.prefetch_first(piece.seed.bucket);
    for (const ReadPiece& piece : seeds.pieces()) {
      const AnchorBucket& bucket = piece.seed.bucket;
      if (may_have_trees(bucket)) {
        groups_->errata().prefetch_slot(piece.seed.group);
      } else {
        anchors_.prefetch_rest(bucket, std::min(bucket.size, kWorthNarrowing));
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
        periodic_->search(lookup, seed, [this](const AnchorRoute& route, std::uint64_t group) {
          search_group(route, group, anchors_.bucket(group));
        });
      } else if (!take_few(lookup, seed)) {
        search_group({lookup}, seed.group, seed.bucket);
      }
    }
    verifier_.close(task);
    if (task.structure == Structure::kAnchors) return;
    // The steps of its walks would otherwise pile up over the batch.
    verifier_.verify();
    forget_routes();
  }

  // Most groups have one anchor or none, which is quicker to check than to filter.
  bool take_few(const Lookup& lookup, const Seed& seed) {
    const AnchorBucket& bucket = seed.bucket;
    if (bucket.size > (bucket.narrow ? kFewNarrow : kFewWide)) return false;
    const std::size_t count = anchors_.pick(bucket, 0, bucket.size, seed.group, passed_.data());
    if (count > 1 && !bucket.narrow) return false;
    lookup.task->examined += bucket.size;
    if (count > 0) offer_passed(routes_.add({lookup}), count);
    return true;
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
    if (bucket.size >= kWorthNarrowing && !anchors_.in_group(bucket, bucket.size / 2, group)) {
      task.examined += 2 * bits_for(bucket.size);
      bucket = anchors_.own_part(bucket, group);
    }
    const EntryFilter filter =
        bucket.narrow ? EntryFilter{} : route.lookup.filter(anchors_.layout(), group);
    const std::uint32_t index = routes_.add(route);
    verifier_.add_range(task, bucket.size, [=, this, &task](auto begin, auto end) {
      task.examined += end - begin;
      offer_passed(index, bucket.narrow ? anchors_.pick(bucket, begin, end, group, passed_.data())
                                        : scan_entries(anchors_.wide_entries(bucket).subspan(
                                                           begin, end - begin),
                                                       filter, passed_.data()));
    });
  }

  void offer_passed(std::uint32_t route, std::size_t count) {
    for (const std::uint64_t entry : std::span(passed_).first(count)) {
      verifier_.add(routes_.candidate(route, anchors_.layout().anchor(entry)));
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
  std::vector<Task*> taken_;
  std::array<std::uint64_t, kMostVisited> passed_;
};

}  // namespace

std::unique_ptr<Method> make_anchor_method(const StageSet& stages, const Switches& switches,
                                           Verifier& verifier) {
  return std::make_unique<AnchorMethod>(stages, switches, verifier);
}

}  // namespace kerrata

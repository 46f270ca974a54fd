#include "stages/query/anchors/seeds.hpp"

#include <algorithm>

#include "stages/costs.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kImpossible = std::uint64_t{1} << 62;

std::uint64_t cost_of(const Seed& seed) {
  return seed.periodic ? costs::kAnchorsAPeriodicSeed : seed.bucket.size;
}

// The first piece may have all k mismatches elsewhere, and the last has none to spare, so the
// rarest goes first. Among large groups those near an end go first: their longer side tells more.
std::uint64_t weight_of(const Seed& seed, std::uint32_t length) {
  const std::uint64_t cost = cost_of(seed);
  if (cost < 256) return cost;
  return cost * (1 + 32 * std::uint64_t{std::min(seed.begin, length - seed.end)} / length);
}

}  // namespace

void ReadSeeds::mark(std::uint32_t letters) {
  const std::uint32_t offsets = std::min(letters, read_->size()) - rule_->fragment() + 1;
  if (offsets <= marked_) return;
  marked_ = offsets;
  if (marks_.size() <= offsets / 64) marks_.resize(offsets / 64 + 1);
  rule_->mark(read_->words(), 0, offsets, marks_.data());
}

// The first synchronizing offset from `from`, or marked_.
std::uint32_t ReadSeeds::next_mark(std::uint32_t from) const {
  for (; from < marked_; from = (from | 63) + 1) {
    if (const std::uint64_t rest = marks_[from / 64] >> from % 64)
      return from + std::countr_zero(rest);
  }
  return marked_;
}

// The seed is filled in place, as a copy of fields that were just written would wait for them.
inline void ReadSeeds::add_fragment(std::uint32_t offset, std::vector<Seed>& seeds) const {
  const FragmentStrands fragment(read_->word(offset), rule_->fragment());
  Seed& seed = seeds.emplace_back();
  seed.begin = offset;
  seed.end = offset + rule_->fragment();
  seed.reverse = fragment.reverse < fragment.forward;
  seed.group = anchors_->layout().group(fragment.key());
}

// In a loop of its own, so that the misses are under way together.
void ReadSeeds::prefetch_buckets(std::span<const Seed> seeds) const {
  for (const Seed& seed : seeds) anchors_->prefetch_bucket(seed.group);
}

// By density, a window of offsets with no mark starts a periodic span.
bool ReadSeeds::take_first(bool periodic) {
  seeds_.clear();
  for (std::uint32_t from = 0; seeds_.size() < wanted_; from = seeds_.back().end) {
    const std::uint32_t offset = next_mark(from);
    if (periodic && offset >= from + rule_->window) {
      seeds_.push_back({from, from + rule_->span(), true});
    } else if (offset < marked_) {
      add_fragment(offset, seeds_);
    } else {
      return false;
    }
  }
  prefetch_buckets(seeds_);
  return true;
}

bool ReadSeeds::start(const Pattern& read, unsigned k, const SyncRule& rule,
                      const AnchorView& anchors, unsigned max_period) {
  read_ = &read;
  rule_ = &rule;
  anchors_ = &anchors;
  wanted_ = k + 1;
  marked_ = 0;
  max_period_ = max_period;
  others_.clear();
  mark(wanted_ * rule.span());
  if (take_first(false)) return true;
  mark(std::max(256U, 4 * wanted_ * rule.span()));
  if (take_first(false)) return true;
  return max_period > 0 && take_first(true);
}

bool ReadSeeds::is_periodic(std::uint32_t begin, std::uint32_t end) const {
  return smallest_period(read_->words(), begin, end, max_period_) != 0;
}

void ReadSeeds::weigh() {
  std::uint64_t total = 0;
  bool periodic = false;
  for (Seed& seed : seeds_) {
    if (!seed.periodic) seed.bucket = anchors_->bucket(seed.group);
    total += cost_of(seed);
    periodic |= cost_of(seed) >= costs::kAnchorsAPeriodicSeed && is_periodic(seed.begin, seed.end);
  }
  if (total > costs::kCheapBucket * wanted_) list_all(periodic);
}

void ReadSeeds::list_all(bool periodic) {
  mark(std::max(256U, 2 * wanted_ * rule_->span()));
  const std::uint32_t span = rule_->span();
  std::uint32_t from = 0;  // of the next periodic seed to try
  for (std::uint32_t offset = next_mark(0);; offset = next_mark(offset + 1)) {
    for (; periodic && from + rule_->window <= offset; ++from) {
      if (is_periodic(from, from + span)) others_.push_back({from, from + span, true});
    }
    if (offset == marked_) return prefetch_buckets(others_);
    add_fragment(offset, others_);
  }
}

// costs_[count * row + i] is the least cost of `count` seeds that do not overlap among the first i.
void ReadSeeds::take_rarest() {
  const std::size_t row = others_.size() + 1;
  before_.resize(others_.size());
  costs_.resize((wanted_ + 1) * row);
  std::fill_n(costs_.begin(), row, 0);
  std::uint32_t ended = 0;
  for (std::size_t i = 0; i < others_.size(); ++i) {
    Seed& seed = others_[i];
    if (!seed.periodic) seed.bucket = anchors_->bucket(seed.group);
    while (others_[ended].end <= seed.begin) ++ended;
    while (ended > 0 && others_[ended - 1].end > seed.begin) --ended;
    before_[i] = ended;
  }
  for (unsigned count = 1; count <= wanted_; ++count) {
    const std::uint64_t* fewer = &costs_[(count - 1) * row];
    std::uint64_t* costs = &costs_[count * row];
    costs[0] = kImpossible;
    for (std::size_t i = 0; i < others_.size(); ++i) {
      costs[i + 1] = std::min(costs[i], fewer[before_[i]] + cost_of(others_[i]));
    }
  }
  std::size_t i = others_.size();
  for (unsigned count = wanted_; count > 0; --count) {
    while (costs_[count * row + i] == costs_[count * row + i - 1]) --i;
    seeds_[count - 1] = others_[i - 1];
    i = before_[i - 1];
  }
}

void ReadSeeds::finish() {
  if (!others_.empty()) take_rarest();
  const std::uint32_t length = read_->size();
  pieces_.clear();
  std::uint32_t begin = 0;
  for (unsigned i = 0; i < wanted_; ++i) {
    const std::uint32_t end = i + 1 < wanted_ ? (seeds_[i].end + seeds_[i + 1].begin) / 2 : length;
    pieces_.push_back({begin, end, seeds_[i]});
    begin = end;
  }
  if (others_.empty()) return;
  std::sort(pieces_.begin(), pieces_.end(), [&](const ReadPiece& a, const ReadPiece& b) {
    return std::pair(weight_of(a.seed, length), a.begin) <
           std::pair(weight_of(b.seed, length), b.begin);
  });
}

}  // namespace kerrata

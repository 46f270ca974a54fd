#include "stages/query/anchors/seeds.hpp"

#include <algorithm>

#include "stages/costs.hpp"
#include "stages/sync/word_ids.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kImpossible = std::uint64_t{1} << 62;
constexpr unsigned kSeedBits = 15;  // enough to number all that list_all() can find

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

// `letters` must not fall from one call to the next.
inline void ReadSeeds::find_ids(std::uint32_t letters) {
  marked_ = std::min(letters, read_->size()) - rule_->fragment() + 1;
  const std::uint32_t count = marked_ + rule_->window;
  if (ids_.size() < count + kIdsAStep) {
    ids_.resize(count + kIdsAStep);
    marks_.resize(count / 64 + 2);
  }
  rule_->find_ids(read_->words(), id_count_, count - id_count_, &ids_[id_count_]);
  id_count_ = count;
}

void ReadSeeds::mark() {
  marks_[marked_ / 64] = marks_[marked_ / 64 + 1] = 0;
  mark_least_at_ends(ids_.data(), marked_, rule_->window, marks_.data());
}

// The first synchronizing offset from `from`, or marked_. One look nearly always finds it.
inline std::uint32_t ReadSeeds::next_mark(std::uint32_t from) const {
  for (; from < marked_; from += 64) {
    const std::uint64_t* at = &marks_[from / 64];
    if (const std::uint64_t rest = at[0] >> from % 64 | at[1] << 1 << (63 - from % 64))
      return from + std::countr_zero(rest);
  }
  return marked_;
}

// The seed is filled in place, as a copy of fields that were just written would wait for them.
inline void ReadSeeds::set_fragment(std::uint32_t offset, Seed& seed) const {
  const unsigned length = rule_->fragment();
  const auto strand = [&](int reverse, std::uint64_t from) {
    return word_at(read_[reverse].words(), 2 * from) >> (64 - 2 * length);
  };
  const std::uint64_t forward = strand(0, offset);
  const std::uint64_t reverse = strand(1, read_->size() - offset - length);
  const std::uint64_t group =
      anchors_->layout().group(GroupKey::of_fragment(std::min(forward, reverse)));
  seed.begin = offset;
  seed.end = offset + length;
  seed.periodic = false;
  seed.reverse = reverse < forward;
  seed.group = group;
}

// By density, a window of offsets with no mark starts a periodic span.
bool ReadSeeds::take_first(bool periodic) {
  std::uint32_t from = 0;
  for (ReadPiece& piece : pieces_) {
    const std::uint32_t offset = next_mark(from);
    if (periodic && offset >= from + rule_->window) {
      piece.seed = {from, from + rule_->span(), true};
    } else if (offset < marked_) {
      set_fragment(offset, piece.seed);
    } else {
      return false;
    }
    from = piece.seed.end;
  }
  return true;
}

void ReadSeeds::start(const Task& task, const SyncRule& rule, const AnchorView& anchors,
                      unsigned max_period) {
  read_ = task.patterns.data();
  rule_ = &rule;
  anchors_ = &anchors;
  wanted_ = task.most + 1;
  id_count_ = other_count_ = 0;
  max_period_ = max_period;
  pieces_.resize(wanted_);
  find_ids(wanted_ * rule.span());
}

void ReadSeeds::choose_first() {
  if (take_first(false)) return;
  find_ids(std::max(256U, 4 * wanted_ * rule_->span()));
  mark();
  if (!take_first(false) && (max_period_ == 0 || !take_first(true))) pieces_.clear();
}

bool ReadSeeds::is_periodic(std::uint32_t begin, std::uint32_t end) const {
  return smallest_period(read_->words(), begin, end, max_period_) != 0;
}

bool ReadSeeds::weigh() {
  if (pieces_.empty()) return false;
  std::uint64_t total = 0;
  for (ReadPiece& piece : pieces_) {
    Seed& seed = piece.seed;
    if (!seed.periodic) seed.bucket = anchors_->bucket(seed.group);
    total += cost_of(seed);
  }
  cut_pieces();
  return total > costs::kCheapBucket * wanted_;
}

void ReadSeeds::look_further() {
  const std::uint32_t letters = std::max(256U, 2 * wanted_ * rule_->span());
  if (letters >= marked_ + rule_->fragment()) find_ids(letters);
}

void ReadSeeds::list_all() {
  const bool periodic = any_periodic_ = std::ranges::any_of(pieces_, [&](const ReadPiece& piece) {
    const Seed& seed = piece.seed;
    return cost_of(seed) >= costs::kAnchorsAPeriodicSeed && is_periodic(seed.begin, seed.end);
  });
  const std::uint32_t span = rule_->span();
  if (others_.size() <= 2 * std::size_t{marked_}) others_.resize(2 * marked_ + 1);
  Seed* next = others_.data();
  std::uint32_t from = 0;  // of the next periodic seed to try
  const auto list_periodic = [&](std::uint32_t offset) {
    for (; periodic && from + rule_->window <= offset; ++from) {
      if (is_periodic(from, from + span)) *next++ = {from, from + span, true};
    }
  };
  for (std::uint32_t first = 0; first < marked_; first += 64) {
    for (std::uint64_t marks = marks_[first / 64]; marks != 0; marks &= marks - 1) {
      list_periodic(first + std::countr_zero(marks));
      set_fragment(first + std::countr_zero(marks), *next++);
    }
  }
  list_periodic(marked_);
  other_count_ = next - others_.data();
  for (const Seed* seed = others_.data(); seed != next; ++seed)
    anchors_->prefetch_bucket(seed->group);
}

// For each seed, how many end before it begins. Fragments are of one length, so among them alone
// that is a count of marks.
void ReadSeeds::count_before() {
  before_.resize(std::max(before_.size(), other_count_));
  const std::span<const Seed> seeds(others_.data(), other_count_);
  const std::uint32_t fragment = rule_->fragment();
  std::uint32_t word = 0;
  std::uint32_t in_earlier_words = 0;
  for (std::size_t i = 0; i < seeds.size(); ++i) {
    if (any_periodic_) {
      before_[i] = std::ranges::upper_bound(seeds, seeds[i].begin, {}, &Seed::end) - seeds.begin();
      continue;
    }
    const std::uint32_t end = std::max(seeds[i].begin + 1, fragment) - fragment;
    while (word < end / 64) in_earlier_words += std::popcount(marks_[word++]);
    before_[i] = in_earlier_words + std::popcount(marks_[word] & low_bits(end % 64));
  }
}

// costs_[count * row + i] is the least cost of `count` seeds that do not overlap among the first i.
// Its lowest bits say which of those seeds is the last.
void ReadSeeds::take_rarest() {
  const std::size_t row = other_count_ + 1;
  costs_.resize(std::max(costs_.size(), (wanted_ + 2) * row));
  std::uint64_t* const own = &costs_[(wanted_ + 1) * row];
  for (std::size_t i = 0; i < other_count_; ++i) {
    Seed& seed = others_[i];
    if (!seed.periodic) seed.bucket = anchors_->bucket(seed.group);
    own[i] = std::min(cost_of(seed), kMaxTextLength) << kSeedBits | i;
    costs_[i] = 0;
  }
  count_before();
  for (unsigned count = 1; count <= wanted_; ++count) {
    const std::uint64_t* fewer = &costs_[(count - 1) * row];
    std::uint64_t* costs = &costs_[count * row];
    std::uint64_t least = costs[0] = kImpossible;
    for (std::size_t i = 0; i + 1 < row; ++i) {
      costs[i + 1] = least = std::min(least, (fewer[before_[i]] & ~low_bits(kSeedBits)) + own[i]);
    }
  }
  std::size_t among = other_count_;
  for (unsigned count = wanted_; count > 0; --count) {
    const std::size_t last = costs_[count * row + among] & low_bits(kSeedBits);
    pieces_[count - 1].seed = others_[last];
    among = before_[last];
  }
  cut_pieces();
  rank_pieces();
}

inline void ReadSeeds::cut_pieces() {
  for (unsigned i = 1; i < wanted_; ++i) {
    pieces_[i - 1].end = pieces_[i].begin = (pieces_[i - 1].seed.end + pieces_[i].seed.begin) / 2;
  }
  pieces_.front().begin = 0;
  pieces_.back().end = read_->size();
}

void ReadSeeds::rank_pieces() {
  const std::uint32_t length = read_->size();
  // The order of small buckets saves less than it costs to find.
  const auto is_small = [](const ReadPiece& piece) {
    return cost_of(piece.seed) <= costs::kCheapBucket;
  };
  if (std::ranges::all_of(pieces_, is_small)) return;
  std::sort(pieces_.begin(), pieces_.end(), [&](const ReadPiece& a, const ReadPiece& b) {
    return std::pair(weight_of(a.seed, length), a.begin) <
           std::pair(weight_of(b.seed, length), b.begin);
  });
}

}  // namespace kerrata

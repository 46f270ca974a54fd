#include "stages/suffix_array/suffix_sort.hpp"

#include <algorithm>
#include <vector>

#include "stages/suffix_array/padded_text.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kAhead = 16;  // ties, and suffixes of each, that are prefetched together

Suffixes first_few(Suffixes group) { return group.first(std::min(group.size(), kAhead)); }

// Orders suffixes that share `depth` letters by how each parts from a pivot: one of them, or their
// consensus. A key holds the side it parts to, the place, and the letters from there, so one round
// sorts diverged copies by a word or so, and exact copies by the whole reach.
//
//   | depth if below the pivot, ~depth if above | letters: letter_bits_ |
class TieBreaker {
 public:
  TieBreaker(const TextView& text, std::uint64_t reach, KeyedSuffix* spare)
      : text_(text),
        reach_(reach),
        letter_bits_((62 - bits_for(reach)) / text.bits() * text.bits()),
        spare_(spare) {}

  // Appends the groups that share the whole reach to `deep`.
  void sort(Suffixes group, std::vector<Suffixes>& deep) {
    for (Tie tie{group, 64 / text_.bits()};; pending_.pop_back()) {
      if (tie.depth >= reach_ || !split(tie.group, tie.depth)) deep.push_back(tie.group);
      if (pending_.empty()) return;
      tie = pending_.back();
    }
  }

 private:
  struct Tie {
    Suffixes group;
    std::uint64_t depth;
  };
  static constexpr std::uint64_t kLikePivot = std::uint64_t{1} << 62;

  // Of a suffix that has `word` at `depth`, where the pivot has `pivot_word`.
  std::uint64_t key(std::uint64_t depth, std::uint64_t word, std::uint64_t pivot_word) const {
    return (word < pivot_word ? depth : ~depth) << letter_bits_ | word >> (64 - letter_bits_);
  }

  std::uint64_t key_by_suffix(std::uint64_t position, std::uint64_t pivot,
                              std::uint64_t depth) const {
    if (position == pivot) return kLikePivot;
    depth += common_prefix(text_, position + depth, pivot + depth, reach_ - depth);
    if (depth == reach_) return kLikePivot;
    return key(depth, padded_word(text_, position + depth), padded_word(text_, pivot + depth));
  }

  std::uint64_t key_by_consensus(std::uint64_t position, std::uint64_t depth) const {
    const unsigned shift = std::countr_zero(text_.bits());
    const std::uint64_t shared =
        shared_letters(text_, position + depth, reach_ - depth,
                       [&](std::uint64_t done) { return consensus_[done << shift >> 6]; });
    if (depth + shared == reach_) return kLikePivot;
    return key(depth + shared, padded_word(text_, position + depth + shared),
               word_at(consensus_.data(), shared << shift));
  }

  static std::uint64_t drawn(Suffixes group, std::uint64_t seed) {
    return group[(scramble(seed + group.size()) >> 32) * group.size() >> 32].position;
  }

  // Each bit as two of three suffixes have it. All copies would part from one copy where that has a
  // change of its own, and go round again.
  void find_consensus(Suffixes group, std::uint64_t depth) {
    const std::uint64_t voters[] = {drawn(group, depth), drawn(group, ~depth), drawn(group, 0)};
    consensus_.clear();
    for (const std::uint64_t step = 64 / text_.bits(); depth < reach_ + step; depth += step) {
      const auto word = [&](int voter) { return padded_word(text_, voters[voter] + depth); };
      consensus_.push_back((word(0) & word(1)) | (word(2) & (word(0) | word(1))));
    }
  }

  std::uint64_t depth_of(std::uint64_t key) const {
    if (key == kLikePivot) return reach_;
    return ((key < kLikePivot ? key : ~key) >> letter_bits_) + letter_bits_ / text_.bits();
  }

  // Copies mostly part within a few words, which may lie across two cache lines.
  void prefetch_start(std::uint64_t position) const {
    text_.prefetch(position);
    text_.prefetch(position + (320 >> std::countr_zero(text_.bits())));
  }

  // False if they all share the reach.
  bool split(Suffixes group, std::uint64_t depth) {
    const bool large = group.size() > reach_ * text_.bits() / 32;
    if (large) find_consensus(group, depth);
    const std::uint64_t pivot = drawn(group, depth);
    bool parted = false;
    for (const KeyedSuffix& suffix : first_few(group)) prefetch_start(suffix.position + depth);
    for (std::size_t i = 0; i < group.size(); ++i) {
      if (i + kAhead < group.size()) prefetch_start(group[i + kAhead].position + depth);
      group[i].key = large ? key_by_consensus(group[i].position, depth)
                           : key_by_suffix(group[i].position, pivot, depth);
      parted |= group[i].key != kLikePivot;
    }
    if (!parted) return false;
    sort_by_key(group, spare_);
    for_each_tie(group, [&](Suffixes tie) { pending_.push_back({tie, depth_of(tie[0].key)}); });
    return true;
  }

  const TextView text_;
  const std::uint64_t reach_;
  const unsigned letter_bits_;  // of a key
  KeyedSuffix* spare_;
  std::vector<Tie> pending_;
  std::vector<std::uint64_t> consensus_;  // from the depth of the group at hand
};

void prefetch_samples(const SparseSync& sync, std::span<const Suffixes> groups) {
  const auto for_each_block = [&](auto visit) {
    for (const Suffixes group : groups) {
      for (const KeyedSuffix& suffix : first_few(group))
        visit(&sync.blocks[suffix.position >> sync.block_bits()]);
    }
  };
  for_each_block([](const std::uint32_t* block) { prefetch(block); });
  for_each_block([&](const std::uint32_t* block) {
    prefetch(&sync.samples[*block]);
    prefetch(&sync.ranks[*block]);
  });
}

void order_by_samples(const SparseSync& sync, Suffixes group, KeyedSuffix* spare) {
  const auto order_by_rank = [&](Suffixes tie) {
    for (KeyedSuffix& suffix : tie) suffix.key = sync.ranks[sync.next(suffix.position)];
    sort_by_key(tie, spare);
  };
  const auto run_key = [&](std::uint64_t from) { return sync.run_key(from, sync.next(from)); };
  if (run_key(group[0].position) == 0) return order_by_rank(group);
  for (KeyedSuffix& suffix : group) suffix.key = run_key(suffix.position);
  sort_by_key(group, spare);
  for_each_tie(group, order_by_rank);
}

}  // namespace

void break_ties(const TextView& text, std::uint64_t reach, Suffixes suffixes, KeyedSuffix* spare,
                const GroupOrderer& order_groups) {
  const std::uint64_t line = 512 / text.bits();
  TieBreaker breaker(text, reach, spare);
  std::vector<Suffixes> ties;
  std::vector<Suffixes> deep;
  std::uint64_t fetched = line;  // letters of each suffix; more while ties go deep
  const auto sort_ties = [&] {
    std::uint64_t words[kAhead];
    for (std::size_t i = 0; i < ties.size(); ++i) {
      words[i] = ties[i][0].key;
      breaker.sort(ties[i], deep);
    }
    order_groups(deep);
    for (std::size_t i = 0; i < ties.size(); ++i) {
      for (KeyedSuffix& suffix : ties[i]) suffix.key = words[i];
    }
    fetched = deep.size() > kAhead / 4 ? std::min(reach + line, 8 * line) : line;
    ties.clear();
    deep.clear();
  };
  for_each_tie(suffixes, [&](Suffixes tie) {
    for (const KeyedSuffix& suffix : first_few(tie)) {
      for (std::uint64_t at = line / 8; at < fetched; at += line)
        text.prefetch(suffix.position + at);
    }
    ties.push_back(tie);
    if (ties.size() == kAhead) sort_ties();
  });
  sort_ties();
}

void sort_suffixes(const TextView& text, const SparseSync& sync, Suffixes suffixes,
                   KeyedSuffix* spare) {
  sort_by_key(suffixes, spare);
  break_ties(text, sync.reach(), suffixes, spare, [&](std::span<const Suffixes> groups) {
    prefetch_samples(sync, groups);
    for (const Suffixes group : groups) order_by_samples(sync, group, spare);
  });
}

}  // namespace kerrata

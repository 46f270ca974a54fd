#include "stages/suffix_array/distribute.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <numeric>
#include <utility>

#include "stages/crowds.hpp"
#include "stages/parallel.hpp"
#include "stages/suffix_array/padded_text.hpp"
#include "stages/suffix_array/suffix_sort.hpp"

namespace kerrata {
namespace {

// Calls visit(thread, position, word) for each multiple of `sampling` in a segment.
template <class Visit>
void for_each_suffix(const TextView text, unsigned sampling, const Distribution& how, double done,
                     double share, Visit visit) {
  constexpr std::uint64_t kSlice = 1 << 18;
  const std::uint64_t slices = divide_up(text.size(), kSlice);
  const std::uint64_t round = 32 * how.threads;
  for (std::uint64_t first = 0; first < slices; first += round) {
    parallel_for(std::min(round, slices - first), how.threads, [&](std::size_t item, int thread) {
      const std::uint64_t end = std::min(text.size(), (first + item + 1) * kSlice);
      for (std::uint64_t at = (first + item) * kSlice; at < end;) {
        const Segment segment = text.segment_from(at);
        const std::uint64_t stop = std::min(end, segment.end);
        for (at = divide_up(std::max(at, segment.begin), sampling) * sampling; at < stop;
             at += sampling) {
          visit(thread, at, text.word(at));
        }
      }
    });
    how.progress(done + share * first / slices);
  }
}

std::vector<std::uint64_t> count_prefixes(const TextView& text, unsigned sampling, unsigned bits,
                                          const Distribution& how) {
  const std::size_t prefixes = std::size_t{1} << bits;
  const PageArray<std::uint64_t> by_thread(prefixes * how.threads);
  for_each_suffix(text, sampling, how, 0, 0.3,
                  [=, all = by_thread.data()](int thread, std::uint64_t, std::uint64_t word) {
                    ++all[thread * prefixes + (word >> (64 - bits))];
                  });
  std::vector<std::uint64_t> counts(prefixes);
  for (std::size_t i = 0; i < by_thread.size(); ++i) counts[i % prefixes] += by_thread.data()[i];
  return counts;
}

constexpr std::uint32_t kNoList = UINT32_MAX;

// The list of each prefix, from 0 to `last`. A prefix is in the share that has its first rank.
std::vector<std::uint32_t> assign_lists(const std::vector<std::uint64_t>& counts, BuildShare share,
                                        std::uint64_t list_size, std::uint32_t& last) {
  const std::uint64_t total = std::reduce(counts.begin(), counts.end());
  std::vector<std::uint32_t> list_of(counts.size(), kNoList);
  std::uint64_t filled = 0;
  for (std::uint64_t prefix = 0, rank = 0; prefix < counts.size(); rank += counts[prefix++]) {
    if (counts[prefix] == 0 || rank < share.begin(total) || rank >= share.end(total)) continue;
    if (filled > 0 && filled + counts[prefix] > list_size) {
      ++last;
      filled = 0;
    }
    filled += counts[prefix];
    list_of[prefix] = last;
  }
  return list_of;
}

// std::partition_point() on some words, with no branch that depends on them.
std::size_t count_leading(std::span<const std::uint64_t> words, auto holds) {
  std::size_t first = 0;
  for (std::size_t left = words.size(); left > 1; left -= left / 2)
    first += holds(words[first + left / 2]) * (left / 2);
  return first + holds(words[first]);
}

// Sorted suffixes, among which others are placed. Those that share the sparse set's reach form one
// head, so that a suffix is compared with their letters once.
class Splitters {
 public:
  Splitters(const TextView& text, const SparseSync& sync) : text_(text), sync_(sync) {
    assert(64 * kHeldWords <= sync.reach() * text.bits());
  }

  void append(std::uint64_t position) {
    const std::uint64_t reach = sync_.reach();
    if (heads_.empty() || common_prefix(text_, heads_.back(), position, reach) < reach) {
      heads_.push_back(position);
      firsts_.push_back(keys_.size());
      for (std::size_t i = 0; i < kHeldWords; ++i) words_[i].push_back(word_of(position, i));
    }
    keys_.push_back(tie_key(position));
    firsts_.back() = keys_.size();
  }

  std::size_t size() const { return keys_.size(); }

  std::size_t count_below(std::uint64_t position) const {
    for (auto [low, high] = heads_alike(position);;) {
      if (low == high) return firsts_[low];
      const std::size_t middle = (low + high) / 2;
      const std::uint64_t shared = common_prefix(text_, position, heads_[middle], sync_.reach());
      if (shared == sync_.reach()) {
        const auto keys = keys_.begin();
        return std::lower_bound(keys + firsts_[middle], keys + firsts_[middle + 1],
                                tie_key(position)) -
               keys;
      }
      if (padded_word(text_, position + shared) < padded_word(text_, heads_[middle] + shared)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
  }

 private:
  using TieKey = std::pair<std::uint64_t, std::uint32_t>;

  static constexpr std::size_t kHeldWords = 8;  // of each head

  std::uint64_t word_of(std::uint64_t position, std::size_t number) const {
    return padded_word(text_, position + (64 * number >> std::countr_zero(text_.bits())));
  }

  // The heads that the held words do not tell from a suffix. Each of its words is read once.
  std::pair<std::size_t, std::size_t> heads_alike(std::uint64_t position) const {
    std::size_t low = 0;
    std::size_t high = heads_.size();
    for (std::size_t i = 0; i < kHeldWords && low < high; ++i) {
      const std::uint64_t word = word_of(position, i);
      const std::span<const std::uint64_t> theirs(words_[i].data() + low, high - low);
      high = low + count_leading(theirs, [word](std::uint64_t other) { return other <= word; });
      low += count_leading(theirs, [word](std::uint64_t other) { return other < word; });
    }
    return {low, high};
  }

  TieKey tie_key(std::uint64_t position) const {
    const std::size_t sample = sync_.next(position);
    return {sync_.run_key(position, sample), sync_.ranks[sample]};
  }

  TextView text_;
  SparseSync sync_;
  std::vector<std::uint64_t> heads_;
  std::array<std::vector<std::uint64_t>, kHeldWords> words_;  // by depth, then by head
  std::vector<std::size_t> firsts_ = {0};  // in keys_, of each head and of the end
  std::vector<TieKey> keys_;
};

Splitters draw_splitters(const TextView& text, const SparseSync& sync, const PositionLists& lists,
                         std::size_t list, std::uint64_t list_size) {
  constexpr std::uint64_t kDrawsEach = 32;
  constexpr std::uint64_t kMostLists = 1024;
  const std::uint64_t parts = std::min(kMostLists, divide_up(lists.size(list), list_size));
  const std::uint64_t stride = std::max<std::uint64_t>(1, lists.size(list) / (parts * kDrawsEach));
  std::vector<KeyedSuffix> drawn;
  std::uint64_t seen = 0;
  std::uint64_t wanted = 0;  // one from each stride, at a place that no period can follow
  for (int writer = 0; writer < lists.writers(); ++writer) {
    lists.read(writer, list, [&](std::span<const std::uint64_t> positions) {
      for (; wanted < seen + positions.size();
           wanted = drawn.size() * stride + scramble(drawn.size()) % stride) {
        drawn.push_back({text.word(positions[wanted - seen]), positions[wanted - seen]});
      }
      seen += positions.size();
    });
  }
  std::vector<KeyedSuffix> spare(drawn.size());
  sort_suffixes(text, sync, drawn, spare.data());
  Splitters splitters(text, sync);
  for (std::uint64_t part = 1; part < parts; ++part) {
    splitters.append(drawn[part * drawn.size() / parts].position);
  }
  return splitters;
}

}  // namespace

std::unique_ptr<PositionLists> distribute_by_prefix(const TextView& text, unsigned sampling,
                                                    BuildShare share, const Distribution& how) {
  const unsigned prefix_bits = std::min(Crowds::kPrefixBits, bits_for(text.size()));
  const unsigned shift = 64 - prefix_bits;
  std::uint32_t last = 0;
  const std::vector<std::uint32_t> list_of =
      assign_lists(count_prefixes(text, sampling, prefix_bits, how), share, how.list_size, last);
  auto lists = std::make_unique<PositionLists>(how.scratch, last + 1, how.threads, how.memory);
  for_each_suffix(text, sampling, how, 0.3, 0.7,
                  [shift, out = lists.get(), table = list_of.data()](
                      int thread, std::uint64_t position, std::uint64_t word) {
                    const std::uint32_t list = table[word >> shift];
                    if (list != kNoList) out->add(thread, list, position);
                  });
  lists->finish();
  return lists;
}

std::unique_ptr<PositionLists> distribute_by_splitters(const TextView& text, const SparseSync& sync,
                                                       const PositionLists& lists, std::size_t list,
                                                       const Distribution& how) {
  const Splitters splitters = draw_splitters(text, sync, lists, list, how.list_size);
  auto parts =
      std::make_unique<PositionLists>(how.scratch, splitters.size() + 1, how.threads, how.memory);
  parallel_for(lists.writers(), how.threads, [&](std::size_t writer, int thread) {
    lists.read(static_cast<int>(writer), list, [&](std::span<const std::uint64_t> positions) {
      for (std::size_t i = 0; i < positions.size(); ++i) {
        if (i + 8 < positions.size()) text.prefetch(positions[i + 8]);
        parts->add(thread, splitters.count_below(positions[i]), positions[i]);
      }
    });
  });
  parts->finish();
  return parts;
}

}  // namespace kerrata

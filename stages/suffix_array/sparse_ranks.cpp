// Ranks the samples: each is named by the text up to the next, and the string of names is sorted by
// prefix doubling.
#include <algorithm>
#include <vector>

#include "io/store/mapping.hpp"
#include "stages/parallel.hpp"
#include "stages/suffix_array/suffix_sort.hpp"

namespace kerrata {
namespace {

// Marks a record that is so far equal to the one before it.
constexpr std::uint64_t kTied = std::uint64_t{1} << 63;

void sort_and_mark_ties(Suffixes group, KeyedSuffix* spare) {
  sort_by_key(group, spare);
  for_each_tie(group, [](Suffixes tie) {
    for (KeyedSuffix& record : tie.subspan(1)) record.position |= kTied;
  });
}

// Cuts the records into `parts` spans, none of which starts at a record for which joined() holds.
template <class Joined>
std::vector<Suffixes> cut(Suffixes records, std::size_t parts, Joined joined) {
  std::vector<Suffixes> spans;
  for (std::size_t begin = 0, end = 0; begin < records.size(); begin = end) {
    end = std::min(records.size(), begin + records.size() / parts + 1);
    while (end < records.size() && joined(end)) ++end;
    spans.push_back(records.subspan(begin, end - begin));
  }
  return spans;
}

// Sorts the samples by name, and leaves their numbers in place of their positions.
void sort_names(const TextView& text, const SparseSync& sync, Suffixes records, KeyedSuffix* spare,
                int threads) {
  for (std::size_t sample = 0; sample < records.size(); ++sample) {
    records[sample] = {text.word(sync.position(sample)), sync.position(sample)};
  }
  sort_by_key(records, spare);
  const std::vector<Suffixes> parts = cut(
      records, 8 * threads, [&](std::size_t i) { return records[i].key == records[i - 1].key; });
  parallel_for(parts.size(), threads, [&](std::size_t part, int) {
    KeyedSuffix* own_spare = spare + (parts[part].data() - records.data());
    break_ties(text, sync.reach(), parts[part], own_spare, [&](std::span<const Suffixes> groups) {
      for (const Suffixes group : groups) {
        for (KeyedSuffix& record : group) {
          record.key = sync.run_key(record.position + 1, sync.next(record.position + 1));
        }
        sort_and_mark_ties(group, own_spare);
      }
    });
    for (KeyedSuffix& record : parts[part]) {
      record.position = (record.position & kTied) | sync.next(record.position & ~kTied);
    }
  });
}

// Gives tied samples the rank of the first of them. Returns `part` less its untied ends.
Suffixes assign_ranks(Suffixes part, const KeyedSuffix* origin, std::span<std::uint32_t> ranks) {
  std::size_t head = 0;
  std::size_t first_tied = part.size();
  std::size_t tied_end = part.size();
  for (std::size_t i = 0; i < part.size(); ++i) {
    if ((part[i].position & kTied) == 0) {
      head = i;
    } else {
      first_tied = std::min(first_tied, head);
      tied_end = i + 1;
    }
    ranks[part[i].position & ~kTied] = &part[head] - origin + 1;
  }
  return part.subspan(first_tied, tied_end - first_tied);
}

void split_ties(Suffixes part, KeyedSuffix* spare, std::span<const std::uint32_t> ranks,
                std::size_t step) {
  for (std::size_t begin = 0, end = 0; begin < part.size(); begin = end) {
    for (++end; end < part.size() && (part[end].position & kTied) != 0;) ++end;
    if (end - begin == 1) continue;
    const Suffixes tie = part.subspan(begin, end - begin);
    for (KeyedSuffix& record : tie) {
      record.position &= ~kTied;
      record.key = ranks[record.position + step];
    }
    sort_and_mark_ties(tie, spare);
  }
}

}  // namespace

void rank_sparse_sync(const TextView& text, SparseSyncArrays& sync, int threads) {
  const std::size_t count = sync.samples.size() - 1;
  sync.ranks.assign(count + 1, 0);
  const PageArray<KeyedSuffix> storage(2 * count);
  const Suffixes records(storage.data(), count);
  KeyedSuffix* spare = storage.data() + count;
  sort_names(text, sync.view(), records, spare, threads);

  std::vector<Suffixes> parts = cut(
      records, count / 256 + 1, [&](std::size_t i) { return (records[i].position & kTied) != 0; });
  for (std::size_t step = 1; !parts.empty(); step *= 2) {
    if (parts.size() < 256) threads = 1;  // too little work for the wait at the end of each loop
    parallel_for(parts.size(), threads, [&](std::size_t part, int) {
      parts[part] = assign_ranks(parts[part], records.data(), sync.ranks);
    });
    std::erase_if(parts, [](Suffixes part) { return part.empty(); });
    parallel_for(parts.size(), threads, [&](std::size_t part, int) {
      split_ties(parts[part], spare + (parts[part].data() - records.data()), sync.ranks, step);
    });
  }
}

}  // namespace kerrata

// Sorts records of whole words in place, most significant digit first.
#pragma once

#include <omp.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "io/store/bits.hpp"

namespace kerrata {

// What radix_sort() allocates for each thread.
inline constexpr std::size_t kRadixSpareBytes = 256 << 10;

namespace radix {

inline constexpr std::size_t kMostInserted = 24;

// Some bits of one word, from the first bit in which the records differ.
struct Digit {
  std::size_t word = 0;
  unsigned shift = 0;
  std::size_t values = 0;  // 0 if all records are equal

  template <class Record>
  std::size_t operator()(const Record& record) const {
    return record[word] >> shift & (values - 1);
  }
};

template <class Record>
Digit first_digit(std::span<Record> records, unsigned bits) {
  for (std::size_t word = 0; word < records[0].size(); ++word) {
    std::uint64_t differing = 0;
    for (const Record& record : records) differing |= record[word] ^ records[0][word];
    if (differing == 0) continue;
    bits = std::min(bits, bits_for(differing));
    return {word, bits_for(differing) - bits, std::size_t{1} << bits};
  }
  return {};
}

template <class Record>
bool less(const Record& a, const Record& b) {
  for (std::size_t word = 0; word + 1 < a.size(); ++word) {
    if (a[word] != b[word]) return a[word] < b[word];
  }
  return a.back() < b.back();
}

template <class Record>
void insertion_sort(std::span<Record> records) {
  for (std::size_t i = 1; i < records.size(); ++i) {
    if (!less(records[i], records[i - 1])) continue;
    const Record moved = records[i];
    std::size_t at = i;
    for (; at > 0 && less(moved, records[at - 1]); --at) records[at] = records[at - 1];
    records[at] = moved;
  }
}

// For records that fit in `spare`: about a bucket each, then one pass of insertions.
template <class Record>
void sort_in_cache(std::span<Record> records, Record* spare) {
  constexpr unsigned kMostBits = 13;
  if (records.size() > kMostInserted) {
    const Digit digit = first_digit(records, std::min(kMostBits, bits_for(records.size())));
    if (digit.values == 0) return;
    std::array<std::uint16_t, 1 << kMostBits> next;
    std::fill_n(next.begin(), digit.values, 0);
    for (const Record& record : records) ++next[digit(record)];
    for (std::size_t value = 0, sum = 0; value < digit.values; ++value) {
      sum += std::exchange(next[value], sum);
    }
    for (const Record& record : records) spare[next[digit(record)]++] = record;
    std::copy_n(spare, records.size(), records.begin());
    for (std::size_t value = 0, begin = 0; value < digit.values; begin = next[value++]) {
      const std::size_t count = next[value] - begin;
      if (count > kMostInserted) sort_in_cache(records.subspan(begin, count), spare);
    }
  }
  insertion_sort(records);
}

inline constexpr unsigned kMostSplitBits = 10;
using BucketEnds = std::array<std::size_t, 1 << kMostSplitBits>;

// Each swap puts one record in its bucket for good. Sweeping, rather than following a cycle, keeps
// the swaps independent, so that their cache misses overlap.
template <class Record>
BucketEnds split(std::span<Record> records, const Digit digit) {
  BucketEnds next;
  BucketEnds ends = {};
  for (const Record& record : records) ++ends[digit(record)];
  for (std::size_t value = 0, sum = 0; value < digit.values; ++value) {
    next[value] = sum;
    ends[value] = sum += ends[value];
  }
  for (std::size_t left = records.size(); left > 0;) {
    for (std::size_t value = 0; value < digit.values; ++value) {
      left -= ends[value] - next[value];
      for (std::size_t at = next[value], end = ends[value]; at < end; ++at) {
        Record* const home = &records[next[digit(records[at])]++];
        prefetch(home + 4);
        std::swap(records[at], *home);
      }
    }
  }
  return ends;
}

template <class Record>
void sort_with_tasks(std::span<Record> records, Record* spares) {
  constexpr std::size_t kSpare = kRadixSpareBytes / sizeof(Record);
  if (records.size() <= kSpare) {
    return sort_in_cache(records, spares + omp_get_thread_num() * kSpare);
  }
  const Digit digit =
      first_digit(records, std::min(kMostSplitBits, bits_for(records.size() / kSpare) + 2));
  if (digit.values == 0) return;
  const BucketEnds ends = split(records, digit);
  for (std::size_t value = 0, begin = 0; value < digit.values; begin = ends[value++]) {
    const std::span<Record> bucket = records.subspan(begin, ends[value] - begin);
    if (bucket.size() < 2) continue;
#pragma omp task firstprivate(bucket, spares) if (bucket.size() > 256)
    sort_with_tasks(bucket, spares);
  }
}

}  // namespace radix

// Orders arrays of words word by word. Call it from outside OpenMP regions.
template <std::size_t Words>
void radix_sort(std::span<std::array<std::uint64_t, Words>> records, int threads) {
  using Record = std::array<std::uint64_t, Words>;
  constexpr std::size_t kSpare = kRadixSpareBytes / sizeof(Record);
  if (records.size() <= kSpare) threads = 1;
  const auto spares =
      std::make_unique_for_overwrite<Record[]>(threads * std::min(kSpare, records.size()));
#pragma omp parallel num_threads(threads)
#pragma omp single
  radix::sort_with_tasks(records, spares.get());
}

}  // namespace kerrata

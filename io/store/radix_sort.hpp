// Sorts records by their words, record[0] to record[record.size() - 1], most significant digit
// first. It is not stable.
#pragma once

#include <omp.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "io/store/bits.hpp"

namespace kerrata {

// What radix_sort() allocates for each thread.
inline constexpr std::size_t kRadixSpareBytes = 256 << 10;

namespace radix {

inline constexpr std::size_t kMostInserted = 24;

// The highest bits, within the records' own range, of the first word in which they differ.
struct Digit {
  std::size_t word = 0;
  std::uint64_t least = 0;
  unsigned shift = 0;
  std::size_t values = 0;  // 0 if all records are equal

  std::size_t operator()(const auto& record) const { return (record[word] - least) >> shift; }
};

template <class Record>
Digit first_digit(std::span<Record> records, unsigned bits) {
  for (std::size_t word = 0; word < records[0].size(); ++word) {
    std::uint64_t least = UINT64_MAX;
    std::uint64_t most = 0;
    for (const Record& record : records) {
      least = std::min(least, record[word]);
      most = std::max(most, record[word]);
    }
    const unsigned shift = std::max(bits_for(most - least), bits) - bits;
    if (least < most) return {word, least, shift, ((most - least) >> shift) + 1};
  }
  return {};
}

template <class Record>
bool less(const Record& a, const Record& b) {
  for (std::size_t word = 0; word + 1 < a.size(); ++word) {
    if (a[word] != b[word]) return a[word] < b[word];
  }
  return a[a.size() - 1] < b[a.size() - 1];
}

// `from` may be `to`.
template <class Record>
void insertion_sort(const Record* from, Record* to, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const Record moved = from[i];
    std::size_t slot = i;
    for (; slot > 0 && less(moved, to[slot - 1]); --slot) to[slot] = to[slot - 1];
    to[slot] = moved;
  }
}

// The bit at which a word parts from a pivot, and the side that it parts to. The copies of a repeat
// agree in nearly every digit, and one pass by this does the work of many by those.
struct Parting {
  static constexpr std::size_t values = 129;
  std::size_t word;
  std::uint64_t pivot;

  std::size_t operator()(const auto& record) const {
    const unsigned shared = std::countl_zero(record[word] ^ pivot);
    return record[word] < pivot ? shared : 128 - shared;
  }
};

// By the median of five records, if three of them have its digit.
template <class Record>
std::optional<Parting> parting_if_alike(std::span<Record> records, const Digit& digit) {
  std::array<std::uint64_t, 5> words;
  for (std::size_t i = 0; i < words.size(); ++i)
    words[i] = records[(2 * i + 1) * records.size() / 10][digit.word];
  std::ranges::sort(words);
  const auto digit_of = [&](std::size_t i) { return (words[i] - digit.least) >> digit.shift; };
  if (digit_of(1) != digit_of(3)) return std::nullopt;
  return Parting{digit.word, words[2]};
}

template <class Record>
void sort_through(std::span<Record> records, Record* spare);

// Not inlined, so that a long chain of partings has no large arrays on the stack.
template <std::size_t MostValues, class Record>
[[gnu::noinline]] void sort_by(const auto digit, std::span<Record> records, Record* spare) {
  std::array<std::uint32_t, MostValues> ends;
  std::fill_n(ends.begin(), digit.values, 0);
  for (const Record& record : records) ++ends[digit(record)];
  std::uint32_t largest = 0;
  for (std::uint32_t value = 0, sum = 0; value < digit.values; ++value) {
    largest = std::max(largest, ends[value]);
    sum += std::exchange(ends[value], sum);
  }
  for (const Record& record : records) spare[ends[digit(record)]++] = record;
  for (std::uint32_t value = 0, begin = 0; largest > kMostInserted && value < digit.values;
       begin = ends[value++]) {
    const std::span<Record> bucket(spare + begin, spare + ends[value]);
    if (bucket.size() > kMostInserted) sort_through(bucket, records.data());
  }
  insertion_sort(spare, records.data(), records.size());
}

// On one thread, for fewer than 2^32 records, with room for as many in `spare`.
template <class Record>
void sort_through(std::span<Record> records, Record* spare) {
  constexpr unsigned kMostBits = 12;
  const std::size_t count = records.size();
  if (count <= kMostInserted) return insertion_sort(records.data(), records.data(), count);
  // Few digits while the records overflow the cache; then about one record a digit.
  const Digit digit =
      first_digit(records, count >> 16 != 0 ? 9 : std::min(kMostBits, bits_for(count)));
  if (digit.values == 0) return;
  if (const std::optional<Parting> parting = parting_if_alike(records, digit))
    return sort_by<Parting::values>(*parting, records, spare);
  sort_by<1 << kMostBits>(digit, records, spare);
}

inline constexpr unsigned kMostSplitBits = 10;
using BucketEnds = std::array<std::size_t, 1 << kMostSplitBits>;

// Each swap puts one record in its bucket for good. Sweeping, rather than following a cycle, keeps
// the swaps independent, so that their cache misses overlap.
template <class Record>
BucketEnds split(std::span<Record> records, const auto digit) {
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
    return sort_through(records, spares + omp_get_thread_num() * kSpare);
  }
  const Digit digit =
      first_digit(records, std::min(kMostSplitBits, bits_for(records.size() / kSpare) + 2));
  if (digit.values == 0) return;
  const std::optional<Parting> parting = parting_if_alike(records, digit);
  const BucketEnds ends = parting ? split(records, *parting) : split(records, digit);
  for (std::size_t value = 0, begin = 0; begin < records.size(); begin = ends[value++]) {
    const std::span<Record> bucket = records.subspan(begin, ends[value] - begin);
    if (bucket.size() < 2) continue;
#pragma omp task firstprivate(bucket, spares) if (bucket.size() > 256)
    sort_with_tasks(bucket, spares);
  }
}

}  // namespace radix

// Splits the records in place until they fit in the spares. In an OpenMP region, give one thread.
template <class Record>
void radix_sort(std::span<Record> records, int threads) {
  constexpr std::size_t kSpare = kRadixSpareBytes / sizeof(Record);
  if (records.size() <= kSpare) threads = 1;
  const auto spares =
      std::make_unique_for_overwrite<Record[]>(threads * std::min(kSpare, records.size()));
#pragma omp parallel num_threads(threads)
#pragma omp single
  radix::sort_with_tasks(records, spares.get());
}

}  // namespace kerrata

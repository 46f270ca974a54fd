// Builds the suffix array: ranks a sparse synchronizing set, deals the positions into lists on disk
// by prefix, then sorts a list on each thread and writes them in turn.
#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <condition_variable>
#include <mutex>

#include "stages/costs.hpp"
#include "stages/parallel.hpp"
#include "stages/plan.hpp"
#include "stages/suffix_array/array_writer.hpp"
#include "stages/suffix_array/distribute.hpp"
#include "stages/suffix_array/suffix_array.hpp"
#include "stages/suffix_array/suffix_sort.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kMiB = 1 << 20;
constexpr double kSampledShare = 0.1;  // of the time
constexpr double kDealtShare = 0.25;

// A plan may widen the text's positions, and the array's are then widened as much.
unsigned stored_bits(const TextFacts& text, unsigned sampling) {
  return text.position_bits - (bits_for(text.length) - bits_for(text.length / sampling));
}

std::uint64_t count_entries(const TextView& text, unsigned sampling) {
  std::uint64_t count = 0;
  for (Segment segment = text.segment_from(0); segment.begin < segment.end;
       segment = text.segment_from(segment.end)) {
    count += divide_up(segment.end, sampling) - divide_up(segment.begin, sampling);
  }
  return count;
}

class ListSorter {
 public:
  ListSorter(const TextView& text, const SparseSync& sync, const Distribution& how,
             std::uint64_t capacity, ArrayWriter& writer, std::function<void()> progress)
      : text_(text),
        sync_(sync),
        how_(how),
        capacity_(capacity),
        writer_(writer),
        progress_(std::move(progress)) {}

  void write_sorted(const PositionLists& lists) {
    const std::size_t round = 16 * how_.threads;
    for (std::size_t first = 0, end = 0; first < lists.lists(); first = end) {
      while (end < std::min(lists.lists(), first + round) && lists.size(end) <= capacity_) ++end;
      if (end > first) {
        write_round(lists, first, end);
      } else {
        records_ = PageArray<KeyedSuffix>(0);
        write_sorted(*distribute_by_splitters(text_, sync_, lists, end++, how_));
      }
      progress_();
    }
  }

 private:
  Suffixes load(const PositionLists& lists, std::size_t list, KeyedSuffix* records) const {
    KeyedSuffix* next = records;
    for (int writer = 0; writer < lists.writers(); ++writer) {
      lists.read(writer, list, [&next, text = text_](std::span<const std::uint64_t> positions) {
        for (std::size_t i = 0; i < positions.size(); ++i) {
          text.prefetch(positions[std::min(i + 32, positions.size() - 1)]);
          next[i] = {text.word(positions[i]), positions[i]};
        }
        next += positions.size();
      });
    }
    return {records, next};
  }

  // Each thread takes the next list, sorts it, and waits for its turn to write.
  void write_round(const PositionLists& lists, std::size_t first, std::size_t end) {
    std::uint64_t longest = 0;
    for (std::size_t list = first; list < end; ++list)
      longest = std::max(longest, lists.size(list));
    if (records_.size() < 2 * longest * how_.threads) {
      records_ = PageArray<KeyedSuffix>(0);
      records_ = PageArray<KeyedSuffix>(2 * longest * how_.threads);
    }
    std::mutex mutex;
    std::condition_variable turned;
    std::size_t taken = first;
    std::size_t turn = first;
    bool failed = false;
    parallel_for(end - first, how_.threads, [&](std::size_t, int thread) {
      std::unique_lock lock(mutex);
      if (failed) return;
      const std::size_t list = taken++;
      lock.unlock();
      try {
        const Suffixes suffixes = load(lists, list, records_.data() + 2 * longest * thread);
        sort_suffixes(text_, sync_, suffixes, suffixes.data() + suffixes.size());
        lock.lock();
        turned.wait(lock, [&] { return turn == list || failed; });
        if (failed) return;
        lock.unlock();
        writer_.append(suffixes);
      } catch (...) {
        lock.lock();
        failed = true;
        turned.notify_all();
        throw;
      }
      lock.lock();
      ++turn;
      turned.notify_all();
    });
  }

  TextView text_;
  SparseSync sync_;
  const Distribution& how_;
  std::uint64_t capacity_;  // the longest list that a thread may hold
  ArrayWriter& writer_;
  std::function<void()> progress_;
  PageArray<KeyedSuffix> records_{0};
};

// More threads mean shorter lists, so more of them, and each thread has a buffer for each list.
// Those buffers, and with them the reads of the scratch file, must not fall to a few positions.
int affordable_threads(int threads, std::uint64_t memory, std::uint64_t letters) {
  const double thread_memory = std::max(8.0 * kMiB, 256 * std::sqrt(letters));
  return static_cast<int>(std::min<double>(threads, std::max(2.0, memory / thread_memory)));
}

// A suffix being sorted takes two records, and at worst a share of the stack of ties.
std::uint64_t list_capacity(std::uint64_t memory, int threads) {
  return std::clamp<std::uint64_t>(memory / threads / 44, 1 << 10, 1U << 31);
}

SuffixArrayFacts whole_facts(const BuildContext& context) {
  const unsigned sampling = context.plan.suffix_array->sampling;
  return {*context.plan.suffix_array, count_entries(TextView(context.earlier["text"]), sampling),
          stored_bits(context.plan.text, sampling)};
}

void sort_share(BuildContext& context, BuildShare share, ArrayWriter& writer) {
  // The buffers of three files, the table of prefixes, and what the allocator keeps.
  constexpr std::uint64_t kFixedMemory = 3 * OutputFile::kBufferBytes + 4 * kMiB;
  const TextView text(context.earlier["text"]);
  const std::uint64_t letters = context.plan.text.letters;
  const std::uint64_t memory = std::max(context.memory, kFixedMemory) - kFixedMemory;
  const int threads = affordable_threads(context.threads, memory, letters);
  const SuffixArrayParameters& array = *context.plan.suffix_array;
  const std::uint64_t expected = array.most_entries(context.plan.text) / share.count + 1;

  const std::uint64_t most_samples =
      std::clamp<std::uint64_t>(memory / SparseSyncArrays::kPeakBytes, 1 << 14, 1U << 31);
  SparseSyncArrays sync =
      find_sparse_sync(text, sparse_window(letters, most_samples), most_samples, threads,
                       [&](double done) { context.progress(done * kSampledShare); });
  rank_sparse_sync(text, sync, threads);

  const std::uint64_t free = std::max(memory, sync.bytes()) - sync.bytes();
  const std::uint64_t capacity = list_capacity(free, threads);
  // Short lists sort in the cache, but dealing into very many of them does not.
  const std::uint64_t list_size =
      std::min(capacity / 4 * 3, std::max<std::uint64_t>(1 << 17, letters / 2048));
  const Distribution how{context.scratch, list_size, free / 2, threads, [&](double done) {
                           context.progress(kSampledShare + done * (kDealtShare - kSampledShare));
                         }};
  ListSorter sorter(text, sync.view(), how, capacity, writer, [&] {
    context.progress(kDealtShare +
                     (1 - kDealtShare) * std::min(writer.entries(), expected) / expected);
  });
  sorter.write_sorted(*distribute_by_prefix(text, array.sampling, share, how));
}

void build(BuildContext& context) {
  ArrayWriter writer(context, whole_facts(context), ArrayWriter::Extent::kWhole);
  if (context.shares.empty()) sort_share(context, {}, writer);
  for (std::size_t i = 0; i < context.shares.size(); ++i) {
    writer.append_share(context.shares[i]);
    context.progress((i + 1.0) / context.shares.size());
  }
  writer.finish();
}

void build_share(BuildContext& context, BuildShare share) {
  ArrayWriter writer(context, whole_facts(context), ArrayWriter::Extent::kShare);
  sort_share(context, share, writer);
  writer.finish();
}

StageEstimate estimate(const Plan& plan, std::uint64_t memory) {
  const std::uint64_t entries = plan.suffix_array->most_entries(plan.text);
  // The ranks of the synchronizing set leave at least half of the memory to the lists.
  const auto longest = static_cast<std::uint64_t>(plan.crowds.prefix * entries);
  const bool dealt_again = longest > list_capacity(memory / 2, omp_get_max_threads());
  const double suffixes = entries + kSampledShare * (plan.text.letters - entries);
  return {plan.suffix_array->bytes(plan.text), 2 * (entries + dealt_again * longest) + entries / 64,
          1e-9 * costs::kBuildArrayLetter * suffixes};
}

}  // namespace

const Stage kSuffixArrayStage{"suffix_array", {}, estimate, build, build_share};

std::uint64_t SuffixArrayParameters::most_entries(const TextFacts& text) const {
  return std::min(
      {text.letters, divide_up(text.length, sampling), text.letters / sampling + text.segments});
}

std::uint64_t SuffixArrayParameters::bytes(const TextFacts& text) const {
  const std::uint64_t codes = PrefixCodes(text.alphabet, directory_letters).span(0);
  const std::uint64_t entries = most_entries(text);
  const std::uint64_t words = divide_up(entries * stored_bits(text, sampling), 64) +
                              divide_up((codes + 1) * bits_for(entries), 64);
  return 8 * words + 2 * kFilePadding;
}

// Such a directory is at most an eighth of the stage.
SuffixArrayParameters SuffixArrayParameters::leanest(const TextFacts& text, unsigned sampling) {
  SuffixArrayParameters array{PrefixCodes::most_letters(text.alphabet), sampling};
  while (array.directory_letters > 1 &&
         PrefixCodes(text.alphabet, array.directory_letters).span(0) > array.most_entries(text) / 8)
    --array.directory_letters;
  return array;
}

void SuffixArrayParameters::lengthen_directory(const TextFacts& text, std::uint64_t allowance) {
  // Past a few codes a suffix, a longer directory is mostly empty. In dna, one that has outgrown
  // the cache is not worth its size that far.
  const std::uint64_t entries = most_entries(text);
  const std::uint64_t most_codes =
      text.alphabet == Alphabet::kDna ? std::clamp<std::uint64_t>(1 << 22, entries / 2, 4 * entries)
                                      : 4 * entries;
  while (directory_letters < PrefixCodes::most_letters(text.alphabet)) {
    const SuffixArrayParameters longer{directory_letters + 1, sampling};
    if (PrefixCodes(text.alphabet, longer.directory_letters).span(0) > most_codes ||
        longer.bytes(text) > allowance) {
      return;
    }
    *this = longer;
  }
}

void SuffixArrayParameters::validate(const Plan& plan) const {
  FieldRange{1, PrefixCodes::most_letters(plan.text.alphabet)}.check(
      "suffix_array.directory_letters", directory_letters);
}

std::string SuffixArrayParameters::explain(const Plan& plan) const {
  return fmt::format(
      "The suffix array of {} answers everything else, through a directory of {} letters{}.",
      sampling == 1 ? "all positions" : fmt::format("one position in {}", sampling),
      directory_letters, plan.context ? " and context stored beside its entries" : "");
}

}  // namespace kerrata

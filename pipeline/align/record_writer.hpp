// Turns hits into records, and counts what becomes of each read.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "io/limits.hpp"
#include "pipeline/align/read_preparer.hpp"
#include "pipeline/align/statistics.hpp"
#include "pipeline/ordered_loop.hpp"

namespace kerrata {

// The best hit of a mate that is in no proper pair.
struct LoneHit {
  Hit hit;
  bool tied;
};

// One for each thread. For each read or pair, call set_read() for each mate, then write.
class RecordWriter {
 public:
  RecordWriter(AlignRun& run, bool paired);

  void set_output(ChunkOutput& output) { output_ = &output; }
  // The patterns are of the trimmed read. All three must last until the writing is done.
  void set_read(int mate, const Read& read, const Pattern& forward, const Pattern& reverse);

  // `items` are Hits for a single read and PairHits for a pair, fewest mismatches first.
  template <class Item>
  void write(std::span<const Item> items, const Choice& choice) {
    if (choice.records == 0) return write_unaligned(choice.dropped);
    write_primary(items[choice.primary], choice);
    if (choice.records == 1) return;
    const std::size_t before = std::min(choice.primary, choice.records - 1);
    write_secondaries(items.first(before));
    write_secondaries(items.subspan(choice.primary + 1, choice.records - 1 - before));
  }

  void write_primary(Hit hit, const Choice& choice);
  void write_primary(PairHit pair, const Choice& choice);
  void write_secondaries(std::span<const Hit> hits);
  void write_secondaries(std::span<const PairHit> pairs);
  void write_unpaired(const std::array<std::optional<LoneHit>, 2>& hits);

  const AlignStatistics& statistics() const { return statistics_; }

 private:
  struct Mate {
    explicit Mate(AlignRun& run) : preparer(run) {}

    ReadPreparer preparer;
    const Read* read = nullptr;
    std::array<const Pattern*, 2> patterns{};
    unsigned flags = 0;  // those of all its records
    Record record;
    std::array<Mismatch, kMaxMismatches> mismatches{};
  };

  void write_unaligned(bool dropped);
  void start_record(Mate& mate, std::uint64_t hit_count);
  void place(Mate& mate, Hit hit, unsigned flags, std::uint8_t mapq);
  void link_mates();
  void count_aligned(Hit hit, const Choice& choice);
  void put(const Mate& mate);

  AlignRun& run_;
  const TextView text_;
  std::array<Mate, 2> mates_;
  ChunkOutput* output_ = nullptr;
  AlignStatistics statistics_;
};

}  // namespace kerrata

#include "io/reads/read_source.hpp"

#include <fmt/core.h>
#include <htslib/sam.h>

#include <algorithm>
#include <array>
#include <exception>
#include <vector>

#include "io/error.hpp"
#include "io/reads/letters.hpp"
#include "io/reads/record_reader.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kPadding = 16;

ReadFile open_reads(Source raw, bool phred64) {
  Source source = decompressed(std::move(raw));
  if (source->peek(4) == "BAM\1") return open_bam_reads(std::move(source));
  return open_text_reads(std::move(source), phred64);
}

// Takes the mates' numbers off their names; false if the names then differ.
bool match_names(std::string_view& first, std::string_view& second) {
  const auto numbered = [&](std::string_view one, std::string_view two) {
    return first.ends_with(one) && second.ends_with(two);
  };
  if (numbered(".1", ".2") || numbered("_1", "_2")) {
    first.remove_suffix(2);
    second.remove_suffix(2);
  } else {
    if (first.ends_with("/1") || first.ends_with("/2")) first.remove_suffix(2);
    if (second.ends_with("/1") || second.ends_with("/2")) second.remove_suffix(2);
  }
  return first == second;
}

}  // namespace

struct ReadChunk::State {
  void join_mates(std::size_t second) {
    Read& one = reads[second - 1];
    Read& two = reads[second];
    const std::array<std::string_view, 2> names = {one.name, two.name};
    if (!match_names(one.name, two.name)) {
      throw Error(fmt::format("{}: the mates' names differ: {} here, {} at {}",
                              readers[1]->where(records[second]), quoted_text(names[1]),
                              quoted_text(names[0]), readers[0]->where(records[second - 1])));
    }
    // A BAM file grouped by name may have the second mate first.
    if (readers[0] == readers[1] && one.bam_flags & BAM_FREAD2 && two.bam_flags & BAM_FREAD1) {
      std::swap(one, two);
    }
  }

  std::string bytes;
  std::vector<RawRecord> records;
  std::vector<Read> reads;
  std::array<const RecordReader*, 2> readers{};  // of the even and the odd records
  bool paired = false;
  std::exception_ptr failure;  // what ended the input after these records
};

ReadChunk::ReadChunk() : state_(std::make_unique<State>()) {}
ReadChunk::ReadChunk(ReadChunk&&) noexcept = default;
ReadChunk::~ReadChunk() = default;

std::span<const Read> ReadChunk::parse() {
  State& state = *state_;
  state.reads.resize(state.records.size());
  for (std::size_t i = 0; i < state.records.size(); ++i) {
    state.readers[i % 2]->parse(state.bytes.data(), state.records[i], state.reads[i]);
    if (state.paired && i % 2 == 1) state.join_mates(i);
  }
  if (state.failure) std::rethrow_exception(state.failure);
  return state.reads;
}

struct ReadSource::State {
  RecordReader& first() const { return *reads.reader; }
  RecordReader& second() const { return mates.reader ? *mates.reader : first(); }

  // Appends a read or a pair; false at the end.
  bool cut(std::string& bytes, std::vector<RawRecord>& records) const {
    RawRecord record{};
    const bool found = first().cut(bytes, record);
    if (found) records.push_back(record);
    if (!paired) return found;
    if (second().cut(bytes, record) != found) {
      if (found) fail_unpaired(first(), records.back(), second());
      fail_unpaired(second(), record, first());
    }
    if (found) records.push_back(record);
    return found;
  }

  [[noreturn]] static void fail_unpaired(const RecordReader& reader, const RawRecord& record,
                                         const RecordReader& other) {
    const std::string cause = &reader == &other ? "the interleaved file has an odd number of reads"
                                                : other.source().name() + " has fewer reads";
    throw Error(fmt::format("{}: this read has no mate: {}", reader.where(record), cause));
  }

  ReadFile reads;
  ReadFile mates;
  bool paired = false;
  bool ended = false;
};

// The braces open the files in order, as a program that writes to two FIFOs does.
ReadSource::ReadSource(const std::filesystem::path& reads, const std::filesystem::path& mates,
                       ReadOptions options)
    : ReadSource{open_raw(reads), mates.empty() ? nullptr : open_raw(mates), options} {}

ReadSource::ReadSource(Source raw_reads, Source raw_mates, ReadOptions options)
    : state_(std::make_unique<State>()) {
  state_->paired = options.interleaved || raw_mates;
  state_->reads = open_reads(std::move(raw_reads), options.phred64);
  if (raw_mates) state_->mates = open_reads(std::move(raw_mates), options.phred64);
}

ReadSource::~ReadSource() = default;

bool ReadSource::paired() const { return state_->paired; }
bool ReadSource::is_fastq() const { return state_->reads.format == ReadFormat::kFastq; }
bool ReadSource::is_bam() const { return state_->reads.format == ReadFormat::kBam; }
std::string ReadSource::read_groups() const { return state_->first().read_groups(); }

bool ReadSource::take(ReadChunk& chunk, std::size_t most) {
  State& state = *state_;
  ReadChunk::State& out = *chunk.state_;
  out.bytes.clear();
  out.records.clear();
  out.readers = {&state.first(), &state.second()};
  out.paired = state.paired;
  out.failure = nullptr;
  try {
    for (; most > 0 && !state.ended && out.bytes.size() < kChunkBytes; --most) {
      state.ended = !state.cut(out.bytes, out.records);
    }
  } catch (const Error&) {
    out.failure = std::current_exception();
    state.ended = true;
  }
  out.bytes.append(kPadding, '\0');
  return !out.records.empty() || out.failure;
}

bool looks_like_phred64(std::span<const Read> reads) {
  // Phred+64 and Solexa have nothing below ';'. Phred+33 can lack that too, if the reads are good,
  // but then stays under Q56 ('Y'), or is all '~' for scores that are made up.
  char lowest = '~';
  char highest = '!';
  for (const Read& read : reads) {
    for (const char quality : read.qualities) {
      lowest = std::min(lowest, quality);
      highest = std::max(highest, quality);
    }
    if (lowest < ';') return false;
  }
  return lowest <= 'j' && highest >= 'Y';
}

}  // namespace kerrata

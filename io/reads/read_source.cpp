#include "io/reads/read_source.hpp"

#include <fmt/core.h>
#include <htslib/sam.h>

#include <algorithm>
#include <cassert>

#include "io/error.hpp"
#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kPadding = 16;

std::unique_ptr<RecordReader> open_reads(Source raw, bool phred64) {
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

[[noreturn]] void fail_unpaired(const RecordReader& reader, const RawRecord& record,
                                const RecordReader& other) {
  const std::string cause = &reader == &other ? "the interleaved file has an odd number of reads"
                                              : other.source().name() + " has fewer reads";
  throw Error(fmt::format("{}: this read has no mate: {}", reader.where(record), cause));
}

}  // namespace

void ReadChunk::join_mates(std::size_t second) {
  Read& one = reads_[second - 1];
  Read& two = reads_[second];
  const std::array<std::string_view, 2> names = {one.name, two.name};
  if (!match_names(one.name, two.name)) {
    throw Error(fmt::format("{}: the mates' names differ: {} here, {} at {}",
                            readers_[1]->where(records_[second]), quoted_text(names[1]),
                            quoted_text(names[0]), readers_[0]->where(records_[second - 1])));
  }
  // A BAM file grouped by name may have the second mate first.
  if (readers_[0] == readers_[1] && one.bam_flags & BAM_FREAD2 && two.bam_flags & BAM_FREAD1) {
    std::swap(one, two);
  }
}

std::span<const Read> ReadChunk::parse() {
  assert(!paired_ || records_.size() % 2 == 0 || failure_);
  reads_.resize(records_.size());
  for (std::size_t i = 0; i < records_.size(); ++i) {
    readers_[i % 2]->parse(bytes_.data(), records_[i], reads_[i]);
    assert(reads_[i].qualities.empty() || reads_[i].qualities.size() == reads_[i].bases.size());
    if (paired_ && i % 2 == 1) join_mates(i);
  }
  if (failure_) std::rethrow_exception(failure_);
  return reads_;
}

ReadSource::ReadSource(Source raw_reads, Source raw_mates, ReadOptions options)
    : raw_reads_(*raw_reads),
      reads_(open_reads(std::move(raw_reads), options.phred64)),
      mates_(raw_mates ? open_reads(std::move(raw_mates), options.phred64) : nullptr),
      paired_(options.interleaved || mates_) {}

// Appends a read or a pair; false at the end.
bool ReadSource::cut(std::string& bytes, std::vector<RawRecord>& records) const {
  RawRecord record{};
  const bool found = reads_->cut(bytes, record);
  if (found) records.push_back(record);
  if (!paired_) return found;
  if (second().cut(bytes, record) != found) {
    if (found) fail_unpaired(*reads_, records.back(), second());
    fail_unpaired(second(), record, *reads_);
  }
  if (found) records.push_back(record);
  return found;
}

bool ReadSource::take(ReadChunk& chunk, std::size_t most) {
  chunk.bytes_.clear();
  chunk.records_.clear();
  chunk.readers_ = {reads_.get(), &second()};
  chunk.paired_ = paired_;
  chunk.failure_ = nullptr;
  try {
    for (; most > 0 && !ended_ && chunk.bytes_.size() < kChunkBytes; --most) {
      ended_ = !cut(chunk.bytes_, chunk.records_);
    }
  } catch (const Error&) {
    chunk.failure_ = std::current_exception();
    ended_ = true;
  }
  chunk.bytes_.append(kPadding, '\0');
  return !chunk.records_.empty() || chunk.failure_;
}

// Phred+64 and Solexa have nothing below ';'. Phred+33 can lack that too, if the reads are good,
// but then stays under Q56 ('Y'), or is all '~' for scores that are made up.
bool looks_like_phred64(std::string_view qualities) {
  if (qualities.empty()) return false;
  const auto [lowest, highest] = std::ranges::minmax(qualities);
  return lowest >= ';' && lowest <= 'j' && highest >= 'Y';
}

}  // namespace kerrata

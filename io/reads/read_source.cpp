#include "io/reads/read_source.hpp"

#include <fmt/core.h>
#include <htslib/sam.h>

#include <algorithm>
#include <cassert>

#include "io/error.hpp"
#include "io/reads/letters.hpp"
#include "io/reads/mate_names.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kPadding = 16;

constexpr std::string_view kCollate =
    "the mates in a BAM file must lie side by side, as `samtools collate` leaves them";

[[noreturn]] void fail_unpaired(const RecordReader& reader, const RawRecord& record,
                                const RecordReader& other) {
  const std::string cause = &reader == &other ? "the interleaved file has an odd number of reads"
                                              : other.source().name() + " has fewer reads";
  throw Error(fmt::format("{}: this read has no mate: {}", reader.where(record), cause));
}

// The record is filled in place, as a copy of fields that were just written would wait for them.
bool cut_one(RecordReader& reader, std::string& bytes, std::vector<RawRecord>& records) {
  bool found = false;
  RawRecord& record = records.emplace_back();
  try {
    found = reader.cut(bytes, record);
  } catch (...) {
    records.pop_back();
    throw;
  }
  if (!found) records.pop_back();
  return found;
}

}  // namespace

void ReadChunk::join_mates(std::size_t second) {
  Read& one = reads_[second - 1];
  Read& two = reads_[second];
  const bool bam = readers_[0] == readers_[1] && readers_[0]->format() == ReadFormat::kBam;
  if (bam && !options_.interleaved && !(one.bam_flags & two.bam_flags & BAM_FPAIRED)) {
    fail_mixed(one.bam_flags & BAM_FPAIRED ? second : second - 1);
  }
  // A BAM file grouped by name may have the second mate first.
  if (bam && one.bam_flags & BAM_FREAD2 && two.bam_flags & BAM_FREAD1) std::swap(one, two);
  const std::span first_name(&bytes_[one.name.data() - bytes_.data()], one.name.size());
  const std::optional<std::string_view> name = shared_name(first_name, two.name);
  if (!name && !options_.ignore_mate_names) {
    throw Error(fmt::format("{}: the mates' names differ: {} here, {} at {}; {}",
                            readers_[1]->where(records_[second]), quoted_text(two.name),
                            quoted_text(one.name), readers_[0]->where(records_[second - 1]),
                            bam ? kCollate : "if the order is right, give --ignore-mate-names"));
  }
  one.name = two.name = name ? *name : without_mate_number(one.name);
}

void ReadChunk::fail_mixed(std::size_t read) const {
  throw Error(
      readers_[0]->where(records_[read]) +
      ": the file has both pairs and single reads; part them with `samtools view -f 1` and `-F 1`");
}

std::span<const Read> ReadChunk::parse() {
  assert(!paired_ || records_.size() % 2 == 0 || failure_);
  reads_.resize(records_.size());
  for (std::size_t i = 0; i < records_.size(); ++i) {
    readers_[i % 2]->parse(bytes_.data(), records_[i], reads_[i]);
    reads_[i].lane = options_.lane;
    assert(reads_[i].qualities.empty() || reads_[i].qualities.size() == reads_[i].bases.size());
    if (paired_ && i % 2 == 1) join_mates(i);
    if (!paired_ && reads_[i].bam_flags & BAM_FPAIRED) fail_mixed(i);
  }
  if (failure_) std::rethrow_exception(failure_);
  return reads_;
}

ReadSource::ReadSource(Source raw_reads, Source raw_mates, ReadOptions options)
    : raw_reads_(*raw_reads),
      reads_(open(std::move(raw_reads), options.phred64)),
      mates_(raw_mates ? open(std::move(raw_mates), options.phred64) : nullptr),
      options_(options),
      paired_(options.interleaved || mates_ || reads_->starts_paired()),
      to_skip_(options.share.number) {}

std::unique_ptr<RecordReader> ReadSource::open(Source source, bool phred64) {
  if (is_compressed(*source)) {
    auto lookahead = std::make_unique<Lookahead>(decompressed(std::move(source)));
    lookaheads_.push_back(lookahead.get());
    source = std::move(lookahead);
  }
  if (source->peek(4) == "BAM\1") return open_bam_reads(std::move(source));
  return open_text_reads(std::move(source), phred64);
}

void ReadSource::work_ahead() const {
  for (Lookahead* const lookahead : lookaheads_) lookahead->work_ahead();
}

std::string ReadSource::header_lines() const {
  return reads_->header_lines() + (mates_ ? mates_->header_lines() : "");
}

std::vector<std::string> ReadSource::warnings() const {
  std::vector<std::string> all = reads_->source().warnings();
  if (mates_) std::ranges::copy(mates_->source().warnings(), std::back_inserter(all));
  return all;
}

// Appends a read or a pair; false at the end.
bool ReadSource::cut(std::string& bytes, std::vector<RawRecord>& records) const {
  const bool found = cut_one(*reads_, bytes, records);
  if (!paired_) return found;
  if (cut_one(second(), bytes, records) == found) return found;
  if (found) fail_unpaired(*reads_, records.back(), second());
  const RawRecord lone = records.back();
  records.pop_back();
  fail_unpaired(second(), lone, *reads_);
}

// A compressed file has no other way in than from its start, and only counting keeps mates in step.
bool ReadSource::cut_in_share(std::string& bytes, std::vector<RawRecord>& records) {
  for (const std::size_t size = bytes.size(), count = records.size(); to_skip_ > 0; --to_skip_) {
    if (!cut(bytes, records)) return false;
    bytes.resize(size);
    records.resize(count);
  }
  to_skip_ = options_.share.parts - 1;
  return cut(bytes, records);
}

bool ReadSource::take(ReadChunk& chunk, std::size_t most) {
  chunk.bytes_.clear();
  chunk.records_.clear();
  chunk.readers_ = {reads_.get(), &second()};
  chunk.paired_ = paired_;
  chunk.options_ = options_;
  chunk.failure_ = nullptr;
  try {
    for (; most > 0 && !ended_ && chunk.bytes_.size() < kChunkBytes; --most) {
      ended_ = !cut_in_share(chunk.bytes_, chunk.records_);
    }
  } catch (const Error&) {
    chunk.failure_ = std::current_exception();
    ended_ = failed_ = true;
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

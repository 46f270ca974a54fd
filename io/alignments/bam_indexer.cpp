#include "io/alignments/bam_indexer.hpp"

#include <htslib/sam.h>

#include <cassert>

#include "io/alignments/bam_fields.hpp"
#include "io/error.hpp"
#include "io/streams/memory_file.hpp"

namespace kerrata {
namespace {

// A bin of the lowest level spans 2^14 bases, and each level above has an eighth as many.
constexpr int kBinBits = 14;
constexpr int kBaiLevels = 5;

int levels_for(const Contigs& contigs) {
  int levels = kBaiLevels;
  for (std::size_t contig = 0; contig < contigs.size(); ++contig) {
    while (contigs.length(contig) > std::uint64_t{1} << (kBinBits + 3 * levels)) ++levels;
  }
  return levels;
}

// | where the block begins in the file: 48 | offset in its content: 16 |
std::uint64_t virtual_offset(std::uint64_t block, std::size_t offset = 0) {
  return block << 16 | offset;
}

// How long the record that starts `bytes` is, as far as they tell.
std::size_t known_size(std::string_view bytes) {
  return bytes.size() < 4 ? 4 : 4 + get_binary<std::uint32_t>(bytes.data());
}

std::int64_t reference_length(const BamRecordStart& start, const char* cigar) {
  std::int64_t length = 0;
  for (std::size_t i = 0; i < start.cigar_operations; ++i) {
    const auto code = get_binary<std::uint32_t>(cigar + 4 * i);
    if (bam_cigar_type(bam_cigar_op(code)) & 2) length += bam_cigar_oplen(code);
  }
  return std::max<std::int64_t>(length, 1);
}

void check(bool succeeded) {
  if (!succeeded) throw Error("cannot make the index of the BAM file");
}

}  // namespace

bool needs_csi(const Contigs& contigs) { return levels_for(contigs) > kBaiLevels; }

BamIndexer::BamIndexer(const Contigs& contigs, std::uint64_t header_bytes)
    : contigs_(contigs), header_left_(header_bytes), index_(nullptr, hts_idx_destroy) {}

void BamIndexer::start(std::uint64_t first_record) {
  hts_set_log_level(HTS_LOG_OFF);
  index_.reset(hts_idx_init(static_cast<int>(contigs_.size()),
                            needs_csi(contigs_) ? HTS_FMT_CSI : HTS_FMT_BAI, first_record, kBinBits,
                            levels_for(contigs_)));
  check(index_ != nullptr);
}

void BamIndexer::add_block(std::string_view content, std::uint64_t begin, std::uint64_t end) {
  file_end_ = end;
  if (header_left_ > 0) {
    assert(content.size() <= header_left_);
    header_left_ -= content.size();
    if (header_left_ == 0) start(virtual_offset(end));
    return;
  }
  for (std::string_view rest = content; !rest.empty();) {
    std::string_view record =
        rest.substr(0, known_size(cut_record_.empty() ? rest : cut_record_) - cut_record_.size());
    rest.remove_prefix(record.size());
    if (!cut_record_.empty() || record.size() < known_size(record)) {
      record = cut_record_.append(record);
      if (record.size() < known_size(record)) continue;
    }
    add_record(record, rest.empty() ? virtual_offset(end)
                                    : virtual_offset(begin, content.size() - rest.size()));
    cut_record_.clear();
  }
}

void BamIndexer::add_record(std::string_view record, std::uint64_t next_record) {
  const auto start = get_binary<BamRecordStart>(record.data());
  const std::int64_t length = reference_length(start, &record[sizeof start] + start.name_bytes);
  check(hts_idx_push(index_.get(), start.contig, start.offset, start.offset + length, next_record,
                     !(start.flags & BAM_FUNMAP)) == 0);
}

void BamIndexer::save(ByteSink& out) {
  assert(index_ && cut_record_.empty());
  const MemoryFile file;
  check(hts_idx_finish(index_.get(), virtual_offset(file_end_)) == 0 &&
        hts_idx_save_as(index_.get(), "", file.path().c_str(), hts_idx_fmt(index_.get())) == 0);
  file.copy_to(out);
}

}  // namespace kerrata

#include "io/alignments/alignment_file.hpp"

#include <fmt/core.h>
#include <htslib/sam.h>

#include <cassert>
#include <optional>
#include <random>

#include "io/alignments/bam_fields.hpp"
#include "io/alignments/bam_indexer.hpp"
#include "io/compression/bgzf_sink.hpp"
#include "io/compression/htslib_output.hpp"
#include "io/error.hpp"
#include "io/streams/memory_file.hpp"

namespace kerrata {
namespace {

void append_size(std::string& out, std::uint32_t size) {
  out.append(reinterpret_cast<const char*>(&size), sizeof size);
}

// Each contig's M5. The letters also go to `copy`, if there is one, end to end.
std::vector<std::string> digest_contigs(const Contigs& contigs, const ReferenceLetters& letters,
                                        ByteSink* copy) {
  constexpr std::uint64_t kStep = 1 << 20;
  const std::unique_ptr<hts_md5_context, void (*)(hts_md5_context*)> md5(hts_md5_init(),
                                                                         hts_md5_destroy);
  if (!md5) throw std::bad_alloc();
  std::vector<std::string> digests;
  std::string piece;
  for (std::size_t contig = 0; contig < contigs.size(); ++contig) {
    hts_md5_reset(md5.get());
    for (std::uint64_t offset = 0; offset < contigs.length(contig); offset += kStep) {
      piece.clear();
      letters(contig, offset, std::min(kStep, contigs.length(contig) - offset), piece);
      hts_md5_update(md5.get(), piece.data(), piece.size());
      if (copy != nullptr) copy->write(piece);
    }
    unsigned char digest[16];
    char text[33];
    hts_md5_final(digest, md5.get());
    hts_md5_hex(text, digest);
    digests.emplace_back(text);
  }
  return digests;
}

// htslib takes a reference only as a file with a .fai beside it. It keeps the file open, so the
// two need names just for the moment of hand_to().
class ReferenceCopy {
 public:
  // htslib goes through the whole list of contigs for each container, and reads a .fai by lines of
  // a fixed size.
  static bool suits(const Contigs& contigs) {
    return contigs.size() <= 200'000 && contigs.longest_name() <= 1000;
  }

  ReferenceCopy() : path_(fresh_path()), letters_(path_), layout_(path_ + ".fai") {}
  ~ReferenceCopy() {
    unlink(path_.c_str());
    unlink((path_ + ".fai").c_str());
  }

  ByteSink& letters() { return letters_; }

  void hand_to(htsFile* file, const Contigs& contigs) {
    std::string layout;
    std::uint64_t start = 0;
    for (std::size_t contig = 0; contig < contigs.size(); start += contigs.length(contig++)) {
      layout += fmt::format("{0}\t{1}\t{2}\t{1}\t{1}\n", contigs.name(contig),
                            contigs.length(contig), start);
    }
    layout_.write(layout);
    letters_.commit();
    layout_.commit();
    // The second call makes htslib forget the path, which it would put in the header as UR.
    if (hts_set_opt(file, CRAM_OPT_REFERENCE, path_.c_str()) != 0 ||
        hts_set_opt(file, CRAM_OPT_REFERENCE, static_cast<const char*>(nullptr)) != 0) {
      throw Error("cannot read the copy of the reference for CRAM, " + path_);
    }
  }

 private:
  static std::string fresh_path() {
    std::random_device random;
    return temporary_folder() / fmt::format("kerrata-reference-{:08x}{:08x}", random(), random());
  }

  std::string path_;
  Destination letters_;
  Destination layout_;
};

class CramSink : public ByteSink {
 public:
  CramSink(Destination& destination, const SamHeader& header, const ReferenceLetters& letters,
           Compression compression, ByteSink* index)
      : index_(index), pacer_(compression.threads), output_(destination, "wc") {
    htsFile* const file = output_.file();
    output_.check(hts_set_opt(file, CRAM_OPT_VERSION, "3.0"));  // the newest that Picard reads
    output_.check(hts_set_opt(file, HTS_OPT_COMPRESSION_LEVEL, compression.level));
    output_.check(hts_set_opt(file, CRAM_OPT_STORE_MD, 1));
    output_.check(hts_set_opt(file, CRAM_OPT_STORE_NM, 1));
    if (!header.sorted) output_.check(hts_set_opt(file, CRAM_OPT_MULTI_SEQ_PER_SLICE, 1));
    const std::string text = header.text(set_reference(header.contigs, letters));
    header_.reset(sam_hdr_parse(text.size(), text.c_str()));
    if (!header_) throw Error("CRAM cannot hold this header; write SAM or BAM instead");
    output_.check(sam_hdr_write(file, header_.get()));
    if (index_)
      output_.check(sam_idx_init(file, header_.get(), 0, index_draft_.emplace().path().c_str()));
    const AnyCpu unbound;
    if (compression.threads > 1) output_.check(hts_set_threads(file, compression.threads));
  }

  void write(std::string_view bytes) override {
    while (!bytes.empty()) {
      const auto start = get_binary<BamRecordStart>(bytes.data());
      const std::size_t size = sizeof start.bytes + start.bytes;
      assert(size <= bytes.size());
      write_record(start, bytes.substr(sizeof start, size - sizeof start));
      bytes.remove_prefix(size);
    }
  }

  // htslib compresses on threads of its own, so here to help is to make way for them.
  void help() override { pacer_.wait(); }

  void finish() override {
    if (index_) output_.check(sam_idx_save(output_.file()));
    output_.close();
    if (index_) index_draft_->copy_to(*index_);
  }

 private:
  // Returns the digests.
  std::vector<std::string> set_reference(const Contigs& contigs, const ReferenceLetters& letters) {
    if (!letters || !ReferenceCopy::suits(contigs)) {
      output_.check(hts_set_opt(output_.file(), CRAM_OPT_NO_REF, 1));
      return letters ? digest_contigs(contigs, letters, nullptr) : std::vector<std::string>();
    }
    ReferenceCopy copy;
    std::vector<std::string> digests = digest_contigs(contigs, letters, &copy.letters());
    copy.hand_to(output_.file(), contigs);
    return digests;
  }

  // In memory htslib pads the name, so that the CIGAR is aligned.
  void write_record(const BamRecordStart& start, std::string_view rest) {
    const int padding = -start.name_bytes & 3;
    data_.assign(rest.begin(), rest.begin() + start.name_bytes);
    data_.insert(data_.end(), padding, 0);
    data_.insert(data_.end(), rest.begin() + start.name_bytes, rest.end());
    bam1_t record{};
    record.core.tid = start.contig;
    record.core.pos = start.offset;
    record.core.bin = start.bin;
    record.core.qual = start.mapq;
    record.core.l_extranul = padding;
    record.core.flag = start.flags;
    record.core.l_qname = start.name_bytes + padding;
    record.core.n_cigar = start.cigar_operations;
    record.core.l_qseq = start.bases;
    record.core.mtid = start.mate_contig;
    record.core.mpos = start.mate_offset;
    record.core.isize = start.template_length;
    record.data = data_.data();
    record.m_data = record.l_data = static_cast<int>(data_.size());
    output_.check(sam_write1(output_.file(), header_.get(), &record));
  }

  ByteSink* index_;
  std::optional<MemoryFile> index_draft_;
  CpuPacer pacer_;
  std::unique_ptr<sam_hdr_t, void (*)(sam_hdr_t*)> header_{nullptr, sam_hdr_destroy};
  HtslibOutput output_;
  std::vector<std::uint8_t> data_;
};

std::string bam_header(const SamHeader& header) {
  const std::string text = header.text();
  if (text.size() > INT32_MAX) throw Error("the header is too long for BAM; write SAM instead");
  std::string bytes = "BAM\1";
  append_size(bytes, text.size());
  bytes += text;
  append_size(bytes, header.contigs.size());
  for (std::size_t contig = 0; contig < header.contigs.size(); ++contig) {
    append_size(bytes, header.contigs.name(contig).size() + 1);
    bytes.append(header.contigs.name(contig)).push_back('\0');
    append_size(bytes, header.contigs.length(contig));
  }
  return bytes;
}

class BamSink : public ByteSink {
 public:
  BamSink(Destination& destination, const SamHeader& header, Compression compression,
          ByteSink* index)
      : index_(index), blocks_(destination, compression, [this](auto... block) {
          if (indexer_) indexer_->add_block(block...);
        }) {
    const std::string start = bam_header(header);
    if (index_) indexer_.emplace(header.contigs, start.size());
    blocks_.write(start);
    blocks_.end_block();
  }

  void write(std::string_view bytes) override { blocks_.write(bytes); }
  void help() override { blocks_.help(); }
  void finish() override {
    blocks_.finish();
    if (index_) indexer_->save(*index_);
  }

 private:
  ByteSink* index_;
  std::optional<BamIndexer> indexer_;
  BgzfSink blocks_;
};

}  // namespace

std::unique_ptr<ByteSink> open_bam(Destination& destination, const SamHeader& header,
                                   Compression compression, ByteSink* index) {
  return std::make_unique<BamSink>(destination, header, compression, index);
}

std::unique_ptr<ByteSink> open_cram(Destination& destination, const SamHeader& header,
                                    const ReferenceLetters& letters, Compression compression,
                                    ByteSink* index) {
  return std::make_unique<CramSink>(destination, header, letters, compression, index);
}

}  // namespace kerrata

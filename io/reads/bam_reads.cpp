// BAM reads. Records are decoded from the decompressed stream, so that they take the same route as
// FASTQ: from any pipe, and parsed on every thread.
//
// htslib's bam_read1() costs too much. With it, `align -t1` of the benchmark's chrX_100 as BAM took
// 21% longer if it was fed the decompressed stream, and 37% if it inflated the file itself (12% and
// 1% with -t2; medians of five, on two cores). It also holds a whole record before its size can be
// checked against a limit.
#include <fmt/core.h>
#include <htslib/sam.h>

#include <algorithm>
#include <cstring>
#include <span>

#include "io/alignments/bam_fields.hpp"
#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/reads/letters.hpp"
#include "io/reads/record_reader.hpp"
#include "io/streams/input_window.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kFixedBytes = sizeof(BamRecordStart);
constexpr std::uint64_t kMostRecordBytes = 64 << 20;

struct Layout {
  explicit Layout(std::string_view record) : start(get_binary<BamRecordStart>(record.data())) {}

  BamRecordStart start;
  std::uint64_t size = std::uint64_t{sizeof start.bytes} + start.bytes;
  std::uint64_t length = static_cast<std::uint32_t>(start.bases);
  // Offsets in the record.
  std::uint64_t bases = kFixedBytes + start.name_bytes + 4 * std::size_t{start.cigar_operations};
  std::uint64_t qualities = bases + (length + 1) / 2;
  std::uint64_t tags = qualities + length;
};

// 0 for a type of no fixed size.
std::uint64_t number_bytes(char type) {
  if (type == 'c' || type == 'C') return 1;
  if (type == 's' || type == 'S') return 2;
  return type == 'i' || type == 'I' || type == 'f' ? 4 : 0;
}

// The size of the value that starts `rest`; 0 if it has none.
std::uint64_t value_bytes(char type, std::string_view rest) {
  if (type == 'A') return 1;
  if (type == 'Z' || type == 'H') return rest.find('\0') + 1;
  if (type != 'B') return number_bytes(type);
  if (rest.size() < 5 || number_bytes(rest[0]) == 0) return 0;
  return 5 + number_bytes(rest[0]) * little_endian(rest.substr(1, 4));
}

bool well_formed(std::string_view tags) {
  while (tags.size() > 3 && is_quality(tags[0]) && is_quality(tags[1])) {
    const std::uint64_t bytes = value_bytes(tags[2], tags.substr(3));
    if (bytes == 0 || 3 + bytes > tags.size()) return false;
    tags.remove_prefix(3 + bytes);
  }
  return tags.empty();
}

class BamReader final : public RecordReader {
 public:
  explicit BamReader(Source bam) : input_(std::move(bam)) {
    skip_header_bytes(4);
    keep_read_groups(header_number());
    for (std::uint32_t contigs = header_number(); contigs > 0; --contigs) {
      skip_header_bytes(std::size_t{4} + header_number());
    }
  }

  const ByteSource& source() const override { return input_.source(); }
  ReadFormat format() const override { return ReadFormat::kBam; }
  std::string read_groups() const override { return read_groups_; }

  bool cut(std::string& bytes, RawRecord& record) override {
    while (!input_.fill(kFixedBytes).empty()) {
      record.place = ++records_;
      if (input_.held().size() < kFixedBytes) fail(record, "the file ends inside this record");
      const Layout layout(input_.held());
      if (layout.start.name_bytes == 0 || layout.tags > layout.size)
        fail(record, "the record is damaged");
      if (layout.length > kMaxPatternLength) {
        fail(record, fmt::format("the read is over the limit of {} bases", kMaxPatternLength));
      }
      if (layout.size > kMostRecordBytes) fail(record, "the record is over the limit of 64 MB");
      const bool wanted = (layout.start.flags & (BAM_FSECONDARY | BAM_FSUPPLEMENTARY)) == 0;
      const std::size_t begin = bytes.size();
      if (!input_.transfer(layout.size, wanted ? &bytes : nullptr)) {
        fail(record, "the file ends inside this record");
      }
      if (!wanted) continue;
      record.extra = Field::between(begin, bytes.size());
      record.bases = Field::between(bytes.size(), bytes.size() + layout.length);
      bytes.append(layout.length, '\0');
      return true;
    }
    return false;
  }

  void parse(char* bytes, const RawRecord& record, Read& read) const override {
    const std::string_view whole = record.extra.in(bytes);
    const Layout layout(whole);
    const std::string_view name = whole.substr(kFixedBytes, layout.start.name_bytes);
    if (name.back() != '\0') fail(record, "the read's name is damaged");
    read.name = first_word(name.data());
    read.comment = name.substr(0, 0);
    read.bam_flags = layout.start.flags;
    read.bam_tags = whole.substr(layout.tags);
    if (!well_formed(read.bam_tags)) fail(record, "the record's tags are damaged");

    const bool reverse = layout.start.flags & BAM_FREVERSE;
    const char* const letters = reverse ? "NTGKCYSBAWRDMHVN" : "NACMGRSVTWYHKDBN";
    const auto* const codes = reinterpret_cast<const std::uint8_t*>(whole.data() + layout.bases);
    char* const bases = bytes + record.bases.begin;
    for (std::size_t i = 0; i < layout.length; ++i) bases[i] = letters[bam_seqi(codes, i)];
    read.bases = {bases, layout.length};

    char* const qualities = bytes + record.extra.begin + layout.qualities;
    const bool absent = layout.length == 0 || qualities[0] == '\xFF';
    read.qualities = {qualities, absent ? 0 : layout.length};
    if (!shift_qualities({qualities, read.qualities.size()})) fail(record, "a quality is over 93");
    if (reverse) {
      std::reverse(bases, bases + layout.length);
      std::reverse(qualities, qualities + read.qualities.size());
    }
  }

 private:
  static bool shift_qualities(std::span<char> qualities) {
    std::uint8_t highest = 0;
    for (char& quality : qualities) {
      highest = std::max<std::uint8_t>(highest, quality);
      quality = static_cast<char>(quality + '!');
    }
    return highest <= '~' - '!';
  }

  void skip_header_bytes(std::size_t bytes) {
    if (!input_.transfer(bytes)) source().fail("the file ends inside its BAM header");
  }

  // Goes through the header's text, and holds on to its @RG lines only.
  void keep_read_groups(std::size_t bytes) {
    std::string line;
    while (bytes > 0) {
      const std::string_view held = input_.fill().substr(0, bytes);
      const std::size_t end = held.find('\n');
      const std::size_t size = end == std::string_view::npos ? held.size() : end + 1;
      if (line.size() < kMaxTitleBytes) line += held.substr(0, size);
      skip_header_bytes(std::max<std::size_t>(size, 1));
      bytes -= size;
      if (end == std::string_view::npos && bytes > 0) continue;
      if (line.starts_with("@RG\t") && read_groups_.size() < kMostRecordBytes) {
        read_groups_.append(line.c_str(), std::strcspn(line.c_str(), "\r\n")).push_back('\n');
      }
      line.clear();
    }
  }

  std::uint32_t header_number() {
    const std::uint32_t number = little_endian(input_.fill(4).substr(0, 4));
    skip_header_bytes(4);
    return number;
  }

  [[noreturn]] void fail(const RawRecord& record, std::string_view cause) const {
    throw Error(fmt::format("{}: {}", where(record), cause));
  }

  InputWindow input_;
  std::string read_groups_;
  std::uint64_t records_ = 0;
};

}  // namespace

std::unique_ptr<RecordReader> open_bam_reads(Source source) {
  return std::make_unique<BamReader>(std::move(source));
}

}  // namespace kerrata

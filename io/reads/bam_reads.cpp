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
#include <optional>
#include <span>

#include "io/alignments/bam_fields.hpp"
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

bool well_formed(std::string_view tags) {
  while (tags.size() > 3 && is_quality(tags[0]) && is_quality(tags[1])) {
    const std::uint64_t bytes = bam_tag_bytes(tags);
    if (bytes == 0) return false;
    tags.remove_prefix(bytes);
  }
  return tags.empty();
}

class BamReader final : public RecordReader {
 public:
  explicit BamReader(Source bam) : input_(std::move(bam)) {
    skip_header_bytes(4);
    keep_header_lines(header_number());
    for (std::uint32_t contigs = header_number(); contigs > 0; --contigs) {
      skip_header_bytes(std::size_t{4} + header_number());
    }
    const std::optional<Layout> first = next_read();
    starts_paired_ = first && first->start.flags & BAM_FPAIRED;
  }

  const ByteSource& source() const override { return input_.source(); }
  ReadFormat format() const override { return ReadFormat::kBam; }
  std::string header_lines() const override { return header_lines_; }
  bool starts_paired() const override { return starts_paired_; }

  bool cut(std::string& bytes, RawRecord& record) override {
    const std::optional<Layout> layout = next_read();
    if (!layout) return false;
    record.place = place_;
    record.extra = Field::between(bytes.size(), bytes.size() + layout->size);
    take_record(*layout, &bytes);
    record.bases = Field::between(bytes.size(), bytes.size() + layout->length);
    bytes.append(layout->length, '\0');
    return true;
  }

  void parse(char* bytes, const RawRecord& record, Read& read) const override {
    const std::string_view whole = record.extra.in(bytes);
    const Layout layout(whole);
    const std::string_view name = whole.substr(kFixedBytes, layout.start.name_bytes);
    if (name.back() != '\0') fail(record.place, "the read's name is damaged");
    read.name = first_word(name.data());
    read.comment = name.substr(0, 0);
    read.bam_flags = layout.start.flags;
    read.bam_tags = whole.substr(layout.tags);
    if (!well_formed(read.bam_tags)) fail(record.place, "the record's tags are damaged");

    const bool reverse = layout.start.flags & BAM_FREVERSE;
    const char* const letters = reverse ? "NTGKCYSBAWRDMHVN" : "NACMGRSVTWYHKDBN";
    const auto* const codes = reinterpret_cast<const std::uint8_t*>(whole.data() + layout.bases);
    char* const bases = bytes + record.bases.begin;
    for (std::size_t i = 0; i < layout.length; ++i) bases[i] = letters[bam_seqi(codes, i)];
    read.bases = {bases, layout.length};

    char* const qualities = bytes + record.extra.begin + layout.qualities;
    const bool absent = layout.length == 0 || qualities[0] == '\xFF';
    read.qualities = {qualities, absent ? 0 : layout.length};
    if (!shift_qualities({qualities, read.qualities.size()}))
      fail(record.place, "a quality is over 93");
    if (reverse) {
      std::reverse(bases, bases + layout.length);
      std::reverse(qualities, qualities + read.qualities.size());
    }
  }

 private:
  // Passes secondary and supplementary records, and stops before the next other one.
  std::optional<Layout> next_read() {
    while (!input_.fill(kFixedBytes).empty()) {
      if (input_.held().size() < kFixedBytes) fail(place_, "the file ends inside this record");
      const Layout layout(input_.held());
      if (layout.start.name_bytes == 0 || layout.tags > layout.size)
        fail(place_, "the record is damaged");
      if (layout.length > kMaxPatternLength) {
        fail(place_, fmt::format("the read is over the limit of {} bases", kMaxPatternLength));
      }
      if (layout.size > kMostRecordBytes) fail(place_, "the record is over the limit of 64 MB");
      if (!(layout.start.flags & (BAM_FSECONDARY | BAM_FSUPPLEMENTARY))) return layout;
      take_record(layout, nullptr);
    }
    return std::nullopt;
  }

  void take_record(const Layout& layout, std::string* out) {
    if (!input_.transfer(layout.size, out)) fail(place_, "the file ends inside this record");
    ++place_;
  }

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

  // Goes through the header's text, and holds on to its @RG and @PG lines only.
  void keep_header_lines(std::size_t bytes) {
    std::string line;
    while (bytes > 0) {
      const std::string_view held = input_.fill().substr(0, bytes);
      const std::size_t end = held.find('\n');
      const std::size_t size = end == std::string_view::npos ? held.size() : end + 1;
      if (line.size() < kMaxTitleBytes) line += held.substr(0, size);
      skip_header_bytes(std::max<std::size_t>(size, 1));
      bytes -= size;
      if (end == std::string_view::npos && bytes > 0) continue;
      if ((line.starts_with("@RG\t") || line.starts_with("@PG\t")) &&
          header_lines_.size() < kMostRecordBytes) {
        header_lines_.append(line.c_str(), std::strcspn(line.c_str(), "\r\n")).push_back('\n');
      }
      line.clear();
    }
  }

  std::uint32_t header_number() {
    const std::uint32_t number = little_endian(input_.fill(4).substr(0, 4));
    skip_header_bytes(4);
    return number;
  }

  [[noreturn]] void fail(std::uint64_t place, std::string_view cause) const {
    source().fail(fmt::format("record {}: {}", place, cause));
  }

  InputWindow input_;
  std::string header_lines_;
  std::uint64_t place_ = 1;  // the number of the next record
  bool starts_paired_ = false;
};

}  // namespace

std::unique_ptr<RecordReader> open_bam_reads(Source source) {
  return std::make_unique<BamReader>(std::move(source));
}

}  // namespace kerrata

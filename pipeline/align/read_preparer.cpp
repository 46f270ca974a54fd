#include "pipeline/align/read_preparer.hpp"

#include <fmt/core.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace kerrata {
namespace {

bool is_forbidden(unsigned char byte) { return byte < ' ' || byte == '@'; }

// Eight bytes at a time: subtracting from a smaller byte borrows into its top bit.
bool has_forbidden(std::string_view name) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::uint64_t found = 0;
  for (std::size_t at = 0; at < name.size(); at += 8) {
    const std::uint64_t word = load_word(name.data() + at);
    const std::uint64_t borrows = (word - ' ' * kOnes) | ((word ^ '@' * kOnes) - kOnes);
    found |= borrows & ~word & low_bits(8 * std::min<std::size_t>(name.size() - at, 8));
  }
  return (found & 0x80 * kOnes) != 0;
}

}  // namespace

ReadPreparer::ReadPreparer(AlignRun& run) : run_(run) { enter_lane(0); }

void ReadPreparer::enter_lane(std::uint32_t lane) {
  lane_ = lane;
  if (const auto& group = run_.options.lanes[lane].read_group) {
    read_group_ = {"RG:Z:" + group->id, "RGZ" + group->id + '\0'};
  }
  encode_tags(0);
}

void ReadPreparer::prepare(const Read& read, std::uint32_t length) {
  if (read.lane != lane_) enter_lane(read.lane);
  const std::string_view name = read.name;
  const bool fit = !name.empty() && name.size() <= kMaxReadNameBytes && !has_forbidden(name);
  fields_.name = fit ? name : repaired(name);
  fields_.bases = read.bases;
  fields_.qualities = read.qualities;
  fields_.clip5 = std::min<std::uint32_t>(run_.options.trimming.five, read.bases.size());
  fields_.clip3 = read.bases.size() - fields_.clip5 - length;
  if (run_.options.keep_tags) keep_tags(read);
}

std::string_view ReadPreparer::repaired(std::string_view name) {
  constexpr std::size_t kShown = 40;
  name_.assign(name.empty() ? "*" : name.substr(0, kMaxReadNameBytes));
  if (name.size() > kMaxReadNameBytes) {
    run_.long_name.give([&] {
      return fmt::format("read names over {} bytes are cut, as SAM requires; one starts {}",
                         kMaxReadNameBytes, name.substr(0, kShown));
    });
  }
  std::replace_if(name_.begin(), name_.end(), is_forbidden, '_');
  if (!name.empty() && !name.starts_with(name_)) {
    run_.changed_name.give([&] {
      return fmt::format("in read names, @ or a control byte becomes _, as in {}",
                         name_.substr(0, kShown));
    });
  }
  const std::size_t size = name_.size();
  name_.append(16, '\0');
  return {name_.data(), size};
}

void ReadPreparer::keep_tags(const Read& read) {
  tags_.clear();
  if (!tags_.add_comment(read.comment, read.tabbed) || !tags_.add_binary(read.bam_tags)) {
    run_.lost_tags.give([&] {
      return fmt::format("--keep-tags leaves out text that is no SAM tag, as in read {}",
                         fields_.name);
    });
  }
  const bool from_bam = !read.bam_tags.empty();
  tags_.remove_stale(from_bam && !(read.bam_flags & kUnaligned));
  title_tags_.clear();
  for (Tag& tag : tags_.tags()) {
    if (read.bam_flags & kReverse) tag.turn();  // back to how it was sequenced, as the bases are
    if (from_bam && !run_.options.unaligned.empty()) title_tags_.append("\t").append(tag.text);
    if (run_.format == AlignmentFormat::kCram) tag.narrow();
  }
  encode_tags(0);
  bool turned = false;
  for (Tag& tag : tags_.tags()) turned |= tag.turn();
  if (turned) encode_tags(1);
}

// RG and PG name a line of the header.
bool ReadPreparer::fits_header(const Tag& tag) const {
  if (tag.name() != "RG" && tag.name() != "PG") return true;
  if (tag.name() == "RG" && run_.options.has_read_groups()) return false;
  if (tag.text[3] == 'Z' && run_.header.has_line(tag.name(), tag.value())) return true;
  if (tag.name() == "PG") return false;
  run_.lost_group.give([&] {
    return fmt::format(
        "--keep-tags leaves out {}, which has no @RG line; give one with --read-group", tag.text);
  });
  return false;
}

// Those of the forward strand also serve the reverse one, until that has its own.
void ReadPreparer::encode_tags(int strand) {
  ByteBuffer& out = encoded_tags_[strand];
  const auto put = [&](const Tag& tag) {
    if (run_.format == AlignmentFormat::kSam) out.append("\t");
    out.append(run_.format == AlignmentFormat::kSam ? tag.text : tag.binary);
  };
  out.clear();
  if (run_.options.has_read_groups()) put(read_group_);
  for (const Tag& tag : tags_.tags()) {
    if (fits_header(tag)) put(tag);
  }
  out.room_for(16);
  fields_.tags[strand] = fields_.tags[1] = out.view();
}

void ReadPreparer::put_as_read(const Read& read, ByteBuffer& buffer) const {
  const bool fastq = run_.has_qualities;
  char* out = buffer.room_for(read.name.size() + read.comment.size() + title_tags_.size() +
                              2 * read.bases.size() + 8);
  *out++ = fastq ? '@' : '>';
  out = put_text(out, read.name);
  if (!read.comment.empty()) {
    *out++ = read.tabbed || read.comment.find('\t') != std::string_view::npos ? '\t' : ' ';
    out = put_text(out, read.comment);
  }
  out = put_text(put_text(put_text(out, title_tags_), "\n"), read.bases);
  if (fastq) {
    out = put_text(out, "\n+\n");
    // BAM may lack qualities; samtools then gives each base a quality of 1.
    out = read.qualities.empty() ? std::fill_n(out, read.bases.size(), '"')
                                 : put_text(out, read.qualities);
  }
  buffer.end_at(put_text(out, "\n"));
}

std::uint64_t seed_of(const Read& read) {
  return scramble(XXH3_64bits(read.name.data(), read.name.size())) ^
         XXH3_64bits(read.bases.data(), read.bases.size());
}

}  // namespace kerrata

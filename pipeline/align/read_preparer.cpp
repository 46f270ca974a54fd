#include "pipeline/align/read_preparer.hpp"

#include <fmt/core.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace kerrata {
namespace {

bool is_control(unsigned char byte) { return byte < ' '; }

// Eight bytes at a time: subtracting a space from a control byte borrows into its top bit.
bool has_control(std::string_view name) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::uint64_t found = 0;
  for (std::size_t at = 0; at < name.size(); at += 8) {
    const std::uint64_t word = load_word(name.data() + at);
    found |=
        (word - ' ' * kOnes) & ~word & low_bits(8 * std::min<std::size_t>(name.size() - at, 8));
  }
  return (found & 0x80 * kOnes) != 0;
}

}  // namespace

ReadPreparer::ReadPreparer(AlignRun& run) : run_(run), tags_(run.binary) {
  // With a tab, spaces in the ID do not end the tag.
  if (run.options.read_group) read_group_tag_ = "RG:Z:" + run.options.read_group->id + "\t";
  start_tags();
  fields_.tags = tags_.view();
}

void ReadPreparer::prepare(const Read& read) {
  const std::string_view name = read.name;
  const bool fit =
      !name.empty() && name.size() <= kMaxReadNameBytes && name[0] != '@' && !has_control(name);
  fields_.name = fit ? name : repaired(name);
  fields_.bases = read.bases;
  fields_.qualities = read.qualities;
  const Trimming trimming = run_.options.trimming;
  fields_.clip5 = std::min<std::uint32_t>(trimming.five, read.bases.size());
  fields_.clip3 = std::min<std::uint32_t>(trimming.three, read.bases.size() - fields_.clip5);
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
  std::replace_if(name_.begin(), name_.end(), is_control, '_');
  if (name_[0] == '@') name_[0] = '_';
  if (!name.empty() && !name.starts_with(name_)) {
    run_.changed_name.give([&] {
      return fmt::format("in read names, a leading @ or a control byte becomes _, as in {}",
                         name_.substr(0, kShown));
    });
  }
  const std::size_t size = name_.size();
  name_.append(16, '\0');
  return {name_.data(), size};
}

void ReadPreparer::start_tags() {
  tags_.clear();
  tags_.add_text(read_group_tag_);
}

void ReadPreparer::keep_tags(const Read& read) {
  start_tags();
  if (!(read.bam_tags.empty() ? tags_.add_text(read.comment) : tags_.add_binary(read.bam_tags))) {
    run_.lost_tags.give([&] {
      return fmt::format("--keep-tags leaves out text that is no SAM tag, as in read {}",
                         fields_.name);
    });
  }
  fields_.tags = tags_.view();
}

std::uint64_t seed_of(const Read& read) {
  return scramble(XXH3_64bits(read.name.data(), read.name.size())) ^
         XXH3_64bits(read.bases.data(), read.bases.size());
}

}  // namespace kerrata

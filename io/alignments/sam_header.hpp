// The header of SAM, BAM and CRAM.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace kerrata {

class Contigs {
 public:
  void add(std::string_view name, std::uint32_t length);

  std::size_t size() const { return lengths_.size(); }
  // 16 bytes past its end may be read.
  std::string_view name(std::size_t contig) const {
    return {names_.data() + starts_[contig], starts_[contig + 1] - starts_[contig]};
  }
  std::uint32_t length(std::size_t contig) const { return lengths_[contig]; }
  std::size_t longest_name() const { return longest_name_; }

 private:
  std::string names_ = std::string(16, '\0');
  std::vector<std::size_t> starts_ = {0};
  std::vector<std::uint32_t> lengths_;
  std::size_t longest_name_ = 0;
};

bool sam_allows_contig_name(std::string_view name);

struct ReadGroup {
  std::string line;  // with tabs and no line end
  std::string id;
};

// Takes an @RG line with tabs or \t between its fields. Throws UsageError.
ReadGroup parse_read_group(std::string_view text);

struct SamHeader {
  Contigs contigs;
  std::string read_groups;  // whole @RG lines
  std::string version;
  std::string command_line;  // any bytes

  // `digests` is empty, or has each contig's M5.
  std::string text(std::span<const std::string> digests = {}) const;
};

}  // namespace kerrata

// The header of SAM, BAM and CRAM.
#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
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
// Makes any text fit for a field of the header.
std::string escape_controls(std::string_view text);

struct ReadGroup {
  std::string line;  // with tabs and no line end
  std::string id;
};

// Takes an @RG line with tabs or \t between its fields. Throws UsageError.
ReadGroup parse_read_group(std::string_view text);

class SamHeader {
 public:
  // `command_line` may hold any bytes.
  SamHeader(std::string version, std::string command_line)
      : version_(std::move(version)), command_line_(std::move(command_line)) {}

  // Takes, of whole lines, those of this `kind`, RG or PG, that have an ID which is new.
  void add_lines(std::string_view kind, std::string_view lines);
  bool has_line(std::string_view kind, std::string_view id) const;

  // `digests` is empty, or has each contig's M5.
  std::string text(std::span<const std::string> digests = {}) const;

  Contigs contigs;
  bool sorted = false;  // by coordinate

 private:
  std::string version_;
  std::string command_line_;
  std::string lines_;
  std::set<std::string> ids_;  // each after its kind
  std::string last_program_;
};

}  // namespace kerrata

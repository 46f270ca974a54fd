#include "io/alignments/sam_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "io/error.hpp"

namespace kerrata {
namespace {

bool is_control(unsigned char byte) { return byte < ' ' || byte == 0x7F; }

bool is_header_field(std::string_view field) {
  const auto at = [&](std::size_t index) { return static_cast<unsigned char>(field[index]); };
  return field.size() > 3 && std::isalpha(at(0)) && std::isalnum(at(1)) && at(2) == ':' &&
         std::none_of(field.begin(), field.end(), is_control);
}

}  // namespace

std::string escape_controls(std::string_view text) {
  std::string escaped;
  for (const char byte : text) {
    if (!is_control(byte)) {
      escaped += byte;
    } else {
      escaped += byte == '\t' ? "\\t" : fmt::format("\\x{:02X}", static_cast<int>(byte));
    }
  }
  return escaped;
}

void Contigs::add(std::string_view name, std::uint32_t length) {
  names_.insert(starts_.back(), name);
  starts_.push_back(starts_.back() + name.size());
  lengths_.push_back(length);
  longest_name_ = std::max(longest_name_, name.size());
}

bool sam_allows_contig_name(std::string_view name) {
  constexpr std::string_view kForbidden = "\\,\"`'()[]{}<>";
  const auto allowed = [&](char c) {
    return c > ' ' && c <= '~' && kForbidden.find(c) == name.npos;
  };
  return !name.empty() && name[0] != '*' && name[0] != '=' &&
         std::all_of(name.begin(), name.end(), allowed);
}

ReadGroup parse_read_group(std::string_view text) {
  const auto refusal = [](const std::string& cause) {
    return UsageError(fmt::format(R"(--read-group {}; write it as '@RG\tID:x\tSM:y')", cause));
  };
  ReadGroup group{std::string(text), ""};
  std::string& line = group.line;
  for (std::size_t at; (at = line.find("\\t")) != std::string::npos;) line.replace(at, 2, 1, '\t');
  line.erase(line.find_last_not_of("\t\r\n") + 1);
  if (!line.starts_with("@RG\t")) throw refusal("does not start with @RG and a tab");
  std::set<std::string> seen;
  for (std::size_t start = 4; start < line.size();) {
    const std::string field = line.substr(start, line.find('\t', start) - start);
    if (!is_header_field(field)) {
      throw refusal(fmt::format("has '{}', which is not TAG:value", escape_controls(field)));
    }
    const std::string tag = field.substr(0, 2);
    if (!seen.insert(tag).second) throw refusal(fmt::format("has {} twice", tag));
    if (tag == "ID") group.id = field.substr(3);
    start += field.size() + 1;
  }
  if (group.id.empty()) throw refusal("has no ID");
  return group;
}

void SamHeader::add_lines(std::string_view kind, std::string_view lines) {
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, lines.find('\n'));
    lines.remove_prefix(std::min(line.size() + 1, lines.size()));
    const std::size_t field = line.find("\tID:");
    if (field == line.npos || line.substr(1, 2) != kind) continue;
    const std::string id(line.substr(field + 4, line.find('\t', field + 4) - field - 4));
    if (id.empty() || !ids_.insert(std::string(kind) + id).second) continue;
    lines_.append(line).push_back('\n');
    if (kind == "PG") last_program_ = id;
  }
}

bool SamHeader::has_line(std::string_view kind, std::string_view id) const {
  return ids_.contains(std::string(kind).append(id));
}

std::string SamHeader::text(std::span<const std::string> digests) const {
  std::string text =
      sorted ? "@HD\tVN:1.6\tSO:coordinate\n" : "@HD\tVN:1.6\tSO:unsorted\tGO:query\n";
  for (std::size_t contig = 0; contig < contigs.size(); ++contig) {
    text.append("@SQ\tSN:").append(contigs.name(contig));
    text.append("\tLN:").append(std::to_string(contigs.length(contig)));
    if (!digests.empty()) text.append("\tM5:").append(digests[contig]);
    text += '\n';
  }
  std::string id = "kerrata";
  for (int run = 1; has_line("PG", id); ++run) id = fmt::format("kerrata.{}", run);
  text += fmt::format("{}@PG\tID:{}\tPN:kerrata{}\tVN:{}\tCL:{}\n", lines_, id,
                      last_program_.empty() ? "" : "\tPP:" + last_program_, version_,
                      escape_controls(command_line_));
  return text;
}

}  // namespace kerrata

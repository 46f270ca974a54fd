#include "tests/support/align_options.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace kerrata::test {
namespace {

std::size_t adapter_start(const std::string& read, const std::string& adapter) {
  for (std::size_t start = 0; start + 3 <= read.size(); ++start) {
    const std::size_t overlap = std::min(adapter.size(), read.size() - start);
    std::size_t mismatches = 0;
    for (std::size_t i = 0; i < overlap; ++i)
      mismatches += adapter[i] != 'N' && read[start + i] != adapter[i];
    if (10 * mismatches <= overlap) return start;
  }
  return read.size();
}

std::string option(std::string_view name, std::size_t value, std::size_t by_default) {
  return value == by_default ? "" : fmt::format(" --{} {}", name, value);
}

}  // namespace

std::string strand_option(Strands strands) {
  if (strands == Strands::kBoth) return "";
  return strands == Strands::kForward ? " --strand forward" : " --strand reverse";
}

int HitRules::k_for(std::size_t length) const {
  return percent ? std::min(static_cast<int>(length) * k / 100, 32) : k;
}

std::string HitRules::trimmed(const std::string& read) const {
  if (trim5 + trim3 >= read.size()) return "";
  const std::string middle = read.substr(trim5, read.size() - trim5 - trim3);
  std::size_t length = middle.size();
  for (const std::string& adapter : adapters)
    length = std::min(length, adapter_start(middle, adapter));
  return middle.substr(0, length < min_length ? 0 : length);
}

std::string HitRules::arguments() const {
  std::string words = fmt::format(" -k {}{}{}", k, percent ? "%" : "", indels ? " --indels" : "");
  if (clip > 0) words += fmt::format(" --clip {} --clip-mismatches {}", clip, clip_mismatches);
  for (const std::string& adapter : adapters) words += " --adapter " + adapter;
  return words + strand_option(strands) + option("trim5", trim5, 0) + option("trim3", trim3, 0) +
         option("min-length", min_length, 0);
}

std::string ReportMode::arguments() const {
  return " --report " + report + option("max-hits", max_hits, kUnlimited) +
         option("drop-above", drop_above, kUnlimited) + (nh_ties ? " --nh-ties" : "");
}

std::string PairLibrary::arguments() const {
  return fmt::format(" --orientation {} --min-insert {} --max-insert {}{}", orientation, min_insert,
                     max_insert, dovetail ? " --dovetail" : "");
}

}  // namespace kerrata::test

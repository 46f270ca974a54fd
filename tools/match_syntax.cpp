#include "tools/match_syntax.hpp"

#include <algorithm>
#include <utility>

#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

// K, or P% with up to two decimals.
void take_mismatches(std::string_view given, MatchRules& rules) {
  rules.share.reset();
  if (!given.ends_with('%')) {
    rules.mismatches = Syntax::parse_number(given, 0, kMaxMismatches);
    return;
  }
  given.remove_suffix(1);
  const std::size_t point = std::min(given.find('.'), given.size());
  std::string hundredths(given.substr(std::min(point + 1, given.size())));
  if (hundredths.size() > 2) throw UsageError("a percentage takes at most two decimals");
  hundredths.resize(2, '0');
  rules.share = 100 * Syntax::parse_number(given.substr(0, point), 0, 99) +
                Syntax::parse_number(hundredths, 0, 99);
}

void take_adapter(std::string given, Trimming& trimming) {
  for (char& letter : given) letter = upper_case(letter);
  if (given == "NONE") {
    trimming.adapters.clear();
    trimming.find_adapter = false;
  } else if (given == "AUTO") {
    trimming.find_adapter = true;
  } else if (given.find_first_not_of("ACGTUN") != std::string::npos ||
             given.size() - std::ranges::count(given, 'N') < 3) {
    throw UsageError("it must be auto, none, or 3 or more of A, C, G and T, with N for any base");
  } else {
    trimming.adapters.push_back(given);
  }
}

void take_preset(const std::string& name, AlignOptions& options) {
  MatchRules& rules = options.matching;
  if (name == "genomic") {
    take_mismatches("4%", rules);
    rules.indels = true;
    rules.windows.length = 40;
    rules.window_is_shortest_contig = false;
  } else if (name == "small-rna") {
    take_mismatches("1", rules);
    options.trimming.min_length = 17;
    options.reporting.report = Report::kStrata;
  } else if (name == "screen") {
    take_mismatches("0", rules);
    rules.windows.mismatches = 1;
    rules.window_is_shortest_contig = true;
  } else {
    throw UsageError("it must be one of genomic|small-rna|screen");
  }
  options.preset = name;
  options.adapter_by_preset =
      name != "screen" && !std::exchange(options.trimming.find_adapter, true);
}

}  // namespace

void declare_matching(Syntax& syntax, AlignOptions& options) {
  MatchRules& rules = options.matching;
  const auto add = [&](const char* names, const char* placeholder, const char* help, auto take) {
    syntax.options.push_back({names, placeholder, help, take});
  };
  add("--preset", "genomic|small-rna|screen",
      "options for a kind of raw reads; later ones override it",
      [&](const std::string& given) { take_preset(given, options); });
  add("-k,--mismatches", "K|P%",
      "most differences in a hit, or their share of a read (the index's K)",
      [&](const std::string& given) { take_mismatches(given, rules); });
  syntax.flag("--indels", rules.indels, "inserted and deleted bases count as differences too");
  add("--no-indels", "", "undo --indels, as of a preset",
      [&](const std::string&) { rules.indels = false; });
  add("--clip", "L",
      "align a read with no whole hit in part, wherever L of its bases match (0, off)",
      [&](const std::string& given) {
        rules.windows.length = Syntax::parse_number(given, 0, kMaxPatternLength);
        rules.window_is_shortest_contig = false;
      });
  syntax.number("--clip-mismatches", "K", rules.windows.mismatches, 0, kMaxMismatches,
                "most mismatches among those L bases (1)");
  add("--adapter", "SEQ|auto|none", "soft-clip this 3' adapter and all after it; may be repeated",
      [&](const std::string& given) {
        if (std::exchange(options.adapter_by_preset, false)) options.trimming.find_adapter = false;
        take_adapter(given, options.trimming);
      });
  syntax.number("--min-length", "N", options.trimming.min_length, 0, kMaxPatternLength,
                "write a read that is shorter after trimming as unaligned (0)");
}

}  // namespace kerrata

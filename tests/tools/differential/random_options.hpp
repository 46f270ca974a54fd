// Seeded command lines for the differential run.
#pragma once

#include <fmt/core.h>

#include <string>

#include "stages/query/switches.hpp"
#include "tests/support/search_oracle.hpp"
#include "tests/tools/differential/random_inputs.hpp"

namespace kerrata::test {

inline std::string switch_option(std::string_view name, std::uint64_t value) {
  return fmt::format(" --x-set {}={}", name, value);
}

// Structures, and forms of them, that only a large text gets by itself.
inline std::string any_structures(Random& random, bool dna) {
  std::string options;
  const auto set = [&](std::string_view name, std::uint64_t least, std::uint64_t most) {
    options += switch_option(name, between(random, least, most));
  };
  if (!one_in(random, 4)) set("suffix_array.sampling", 1, one_in(random, 4) ? 32 : 6);
  if (one_in(random, 3)) set("suffix_array.directory_letters", 1, dna ? 7 : 2);
  if (one_in(random, 6)) set("lce.window", 2, 12);
  if (one_in(random, 6)) {
    set("suffix_errata.levels", 0, 1);
    set("suffix_errata.leaf_size", 4, 40);
    set("suffix_errata.compact", 0, 1);
  }
  if (!dna) return options;
  if (one_in(random, 3)) options += switch_option("context.bits", one_of(random, {16, 32}));
  if (one_in(random, 6)) {
    set("short.changes", 1, 1);
    set("short.longest", 4, 10);
  }
  if (one_in(random, 2)) {
    set("sync.word", 3, 7);
    set("sync.window", 2, 6);
  }
  if (one_in(random, 2)) set("anchors.most_narrow", 0, 20);
  if (!one_in(random, 3)) {
    set("errata.levels", 0, 2);
    set("errata.leaf_size", 2, 8);
    set("errata.least_group", 9, 20);
    set("errata.large_list", 2, 16);
    set("errata.compact", 0, 1);
  }
  return options;
}

// Of `kerrata index`, for a text of `length` letters. It may refuse them.
inline std::string any_index_options(Random& random, std::size_t length, bool dna) {
  std::string options =
      fmt::format(" -k {} -t{}", one_of(random, {0, 1, 2, 2, 3, 3, 5}), between(random, 1, 2));
  options += fmt::format(" --read-length {}", one_of(random, {20, 22, 36, 50, 70, 100, 100, 150}));
  if (!dna) options += " --alphabet protein";
  if (one_in(random, 2)) options += fmt::format(" --memory {}M", between(random, 85, 120));
  // Only a text of some size is ever too large for the least memory that a search can have.
  if (length > 35'000 && one_in(random, 2)) return options + " --align-memory 66M --index-size 8M";
  if (one_in(random, 3)) {
    const std::size_t bits = between(random, 4, one_in(random, 2) ? 40 : 400);
    return options + fmt::format(" --index-size {}K", 18 + bits * length / (8 << 10));
  }
  if (one_in(random, 4)) {
    options += switch_option("shards.letters", between(random, length / 6, length));
    options += switch_option("shards.overlap", between(random, 64, 200));
  }
  return options + any_structures(random, dna);
}

// Of `align` and `search`. A small text is cheapest to scan, so that is mostly forbidden.
inline std::string any_search_setup(Random& random) {
  std::string options = fmt::format(" -t{}", one_of(random, {1, 1, 1, 2, 3}));
  if (one_in(random, 4)) options += fmt::format(" --memory {}M", between(random, 110, 160));
  if (one_in(random, 6)) return options;
  options += switch_option("scan", 0);
  options += switch_option("structure", one_of(random, {0, 1, 2, 3, 4, 4}));
  Switches().each_field([&](const char* name, auto, std::uint64_t least, std::uint64_t most) {
    if (!one_in(random, 8)) return;
    const std::uint64_t value = value_in(random, least, most);
    // One piece with every indel in it has so many variants that a run takes minutes.
    if (std::string_view(name) != "gap_pieces" || value != 1) options += switch_option(name, value);
  });
  return options;
}

inline Strands any_strands(Random& random) {
  return one_in(random, 5) ? one_of(random, {Strands::kForward, Strands::kReverse})
                           : Strands::kBoth;
}

inline int any_k(Random& random) {
  return one_in(random, 25) ? between(random, 7, 32)
                            : one_of(random, {0, 1, 1, 2, 2, 3, 3, 3, 4, 5, 6});
}

inline HitRules any_hit_rules(Random& random) {
  HitRules rules{.k = any_k(random), .indels = one_in(random, 3), .strands = any_strands(random)};
  // In a tandem repeat, the cost of gaps grows with the fourth power of k.
  if (rules.indels) rules.k = std::min(rules.k, 16);
  rules.percent = rules.k < 7 && one_in(random, 6);
  if (one_in(random, 4)) {
    rules.clip_mismatches = one_of(random, {0, 1, 1, 2, 3});
    rules.clip = between(random, 10 + 4 * rules.clip_mismatches, 45);
  }
  if (one_in(random, 6)) rules.trim5 = random() % 10;
  if (one_in(random, 6)) rules.trim3 = random() % 40;
  if (one_in(random, 8)) rules.min_length = between(random, 10, 40);
  for (std::size_t left = one_in(random, 5) ? between(random, 1, 2) : 0; left > 0; --left) {
    const std::string bases = random_text(random, between(random, 6, 45));
    rules.adapters.push_back(with_changes(random, bases, one_in(random, 3), "ACGTN"));
  }
  return rules;
}

// At least so long that few hits come by chance.
inline std::size_t any_length(Random& random, int k) {
  const std::size_t typical =
      one_in(random, 30) ? 400 : one_of(random, {12, 20, 22, 32, 36, 50, 64, 100, 100, 150});
  return std::max<std::size_t>(typical, 4 * k + 10);
}

inline PairLibrary any_library(Random& random, std::size_t length) {
  const std::uint64_t least = one_in(random, 2) ? 0 : between(random, 1, 3 * length);
  const std::uint64_t range = one_in(random, 20) ? 6000 : one_in(random, 5) ? 3 : 2 * length + 200;
  return {one_of(random, {"fr", "fr", "rf", "ff"}), least,
          std::max<std::uint64_t>(least, length) + random() % range, one_in(random, 3)};
}

inline ReportMode any_mode(Random& random) {
  const auto limit = [&] { return between(random, 1, one_of(random, {1, 3, 10, 70, 300})); };
  ReportMode mode{one_of(random, {"best", "best", "strata", "all"})};
  if (one_in(random, 3)) mode.max_hits = limit();
  if (one_in(random, 3)) mode.drop_above = limit();
  mode.nh_ties = one_in(random, 8);
  return mode;
}

inline SearchRules any_search_rules(Random& random, bool dna) {
  const auto pam = [&] {
    return Query::of_dna(one_of(random, {"NGG", "TTTV", "N", "NG", "A", "NNRY", "W", "NA"}));
  };
  SearchRules rules{std::min(any_k(random), 8)};
  if (dna && one_in(random, 5)) rules.before = pam();
  if (dna && one_in(random, 3)) rules.after = pam();
  if (dna) rules.strands = any_strands(random);
  if (rules.k > 0 && one_in(random, 3)) rules.indels = between(random, 1, rules.k);
  return rules;
}

}  // namespace kerrata::test

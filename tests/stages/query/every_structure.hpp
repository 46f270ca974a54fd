// An index with every structure, and the switches that send a read to each.
#pragma once

#include <string>
#include <vector>

#include "stages/context/context.hpp"
#include "stages/errata/suffix_errata.hpp"
#include "stages/short/layout.hpp"
#include "tests/stages/anchors/anchor_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {

class FullIndex : public AnchorIndex {
 public:
  explicit FullIndex(const std::vector<std::string>& contigs)
      : AnchorIndex(contigs, {.shape = {5, 4},
                              .levels = 2,
                              .leaf_size = 8,
                              .large_list = 32,
                              .sampling = 2,
                              .most_narrow = 12}) {
    build(kContextStage, {{"context.bits", 16}});
    ShortParameters parameters{.changes = 1, .longest = 10, .shortest = 20, .pieces = 2};
    parameters.suffixes = parameters.count_suffixes(text());
    build(kShortStage, parameters);
    build(kSuffixErrataStage, {{"suffix_errata.levels", 1}, {"suffix_errata.leaf_size", 16}});
  }
};

// Families of close copies and microsatellites, so that ranges are large and hits are many.
inline std::vector<std::string> crowded_contigs(Random& random) {
  std::string text = repetitive_text(random, 3000);
  const std::string family = random_text(random, 130);
  for (int copy = 0; copy < 150; ++copy) {
    const std::string one = with_changes(random, family, random() % 6);
    text += (copy % 3 == 0 ? reverse_complement_of(one) : one) + random_text(random, random() % 9);
  }
  text += with_changes(random, tandem_repeat("AAG", 3000), 40, "ACGTN");
  return {text.substr(0, 9000), text.substr(9000)};
}

struct Way {
  const char* name;
  Switches switches;
};

inline const Way kWays[] = {
    {"SuffixArray", {.structure = Structure::kSuffixArray, .scan = Use::kNever}},
    {"TextScan", {.structure = Structure::kSuffixArray, .scan = Use::kAlways}},
    {"Short", {.structure = Structure::kShort, .short_allowance = kNoLimit}},
    {"SuffixErrata", {.structure = Structure::kSuffixErrata}},
    {"Anchors", {.structure = Structure::kAnchors, .errata = false}},
    {"Errata", {.structure = Structure::kAnchors, .grid = false}},
    {"Grid", {.structure = Structure::kAnchors}},
    {"ArrayOwners", {.structure = Structure::kSuffixArray, .scan = Use::kNever, .noted_places = 5}},
    {"AnchorOwners", {.structure = Structure::kAnchors, .noted_places = 5}},
};

inline std::string name_of_way(const testing::TestParamInfo<Way>& way) { return way.param.name; }
inline void PrintTo(const Way& way, std::ostream* out) { *out << way.name; }

}  // namespace kerrata::test

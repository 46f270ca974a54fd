// Searches an errata tree for the suffixes that start within a few mismatches of a pattern.
//
// The walk follows the pattern down the heavy paths. Entries that leave a path while the pattern
// stays on it are looked up in the path's list, one level on, for one mismatch. Where the pattern
// leaves a path, a mismatch follows the path or a light child. Where a list is missing, the light
// children are tried one by one, so any budget is exact with any number of levels.
//
// A list also holds entries that the walk reaches another way. Each match therefore carries the
// steps that led to it, and follows() tells whether they are the one way its suffix is to be found.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "io/limits.hpp"
#include "stages/errata/tree_layout.hpp"

namespace kerrata {

class CompactList;

// Gives the suffixes behind a tree's ids, for the comparisons of the compact level.
class SuffixReader {
 public:
  virtual Key key(std::uint64_t id, unsigned length) const = 0;

 protected:
  ~SuffixReader() = default;
};

struct Tree {
  const std::uint64_t* list;  // of level 0
  EntryFormat format;
  unsigned letter_bits;
  bool node_lists;
  unsigned levels;  // to be used, at most those stored
  const SuffixReader* suffixes;
};

struct TreeQuery {
  static constexpr std::uint8_t kNever = 255;

  Key key;
  Key wildcards;        // every bit of each letter that matches anything
  unsigned length = 0;  // at most the tree's depth
  unsigned budget = 0;
  // Mismatch i, from 0, lies at earliest[i] or deeper; if latest[i] is not kNever there is such a
  // mismatch above that depth. Both only prune: matches need not obey them.
  std::array<std::uint8_t, kMaxMismatches + 1> earliest;
  std::array<std::uint8_t, kMaxMismatches + 1> latest;

  void allow_anywhere(unsigned mismatches) {
    budget = mismatches;
    earliest.fill(0);
    latest.fill(kNever);
  }
};

// Entries that may match. If there are several, they match to the query's full length, and those
// that follow the steps have exactly `mismatches`.
struct TreeMatch {
  const std::uint64_t* entries;  // of their list
  Interval range;
  std::uint32_t step;  // the last one
  std::uint32_t mismatches;
};

class TreeWalker {
 public:
  static constexpr std::uint32_t kNoStep = ~std::uint32_t{0};

  // Appends the matches, and returns the entries and paths it examined. With no levels in use, each
  // entry is in one match at most.
  std::uint64_t walk(const Tree& tree, const TreeQuery& query, std::vector<TreeMatch>& matches);

  // `mismatches` are the depths, ascending, at which a suffix differs from the query, and
  // letter_at(depth) gives its letters.
  template <class LetterAt>
  bool follows(std::uint32_t last, std::span<const std::uint32_t> mismatches,
               LetterAt letter_at) const {
    for (; last != kNoStep; last = steps_[last].before) {
      const Step& step = steps_[last];
      if (step.mismatch != Step::kWildcard &&
          (step.mismatch >= mismatches.size() || mismatches[step.mismatch] < step.begin ||
           mismatches[step.mismatch] >= step.end)) {
        return false;
      }
      if (step.letter >= 0 && static_cast<int>(letter_at(step.begin)) != step.letter) return false;
    }
    return true;
  }

  // Makes the matches so far invalid.
  void forget_steps() { steps_.clear(); }

 private:
  // The suffix's mismatch of this number lies at a depth in [begin, end).
  struct Step {
    static constexpr std::uint8_t kWildcard = 255;

    std::uint32_t before;
    std::uint8_t mismatch;
    std::uint8_t begin;
    std::uint8_t end;
    std::uint8_t path_start = 0;
    std::int16_t letter = -1;             // the suffix's at `begin`, if the step kept to a path
    const std::uint64_t* path = nullptr;  // if the step entered this path's list
  };

  // A path that is yet to be walked.
  struct Visit {
    Key key;  // the query's, with the letters of the paths it kept to
    const std::uint64_t* path;
    const std::uint64_t* entries;
    std::uint32_t step;
    std::uint8_t start;
    std::uint8_t floor;  // mismatches and wildcards above this depth are settled
    std::uint8_t mismatches;
    std::uint8_t level;
  };

  struct Leaf {
    TreeMatch match;
    std::uint64_t letters;
    std::uint64_t counted;  // marks of the letters that are compared
    std::uint64_t exact;    // marks of those that must match
    int budget;
  };

  void walk_path(Visit visit);
  void take_leavers(const Visit& visit, const Path& path, unsigned begin, unsigned end);
  void branch(const Visit& visit, const Path& path, unsigned node, bool wildcard, bool others);
  void take_light_children(const Visit& visit, const Path& path, unsigned node, bool wildcard,
                           bool others);
  bool enter_list(Visit visit, const Path& path, const std::uint64_t* list, Step step,
                  unsigned start);
  void search_compact(const Visit& visit, const CompactList& list);
  Key changed_suffix(std::uint64_t id, std::uint32_t step) const;
  void add_leaf(const Visit& visit, Interval range, unsigned depth, bool first_letter_exact);
  void scan(const Leaf& leaf);
  std::uint32_t add_step(const Step& step);
  void queue(const Visit& visit);
  bool may_mismatch(const Visit& visit, unsigned depth) const;

  const Tree* tree_ = nullptr;
  const TreeQuery* query_ = nullptr;
  std::vector<TreeMatch>* matches_ = nullptr;
  std::uint64_t examined_ = 0;
  std::vector<Step> steps_;
  std::vector<Visit> visits_;
  std::vector<Leaf> leaves_;
};

}  // namespace kerrata

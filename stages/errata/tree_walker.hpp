// Searches an errata tree for the suffixes that start within a few mismatches of a pattern.
//
// The walk follows the pattern down the heavy paths. Entries that leave a path while the pattern
// stays on it are looked up in the path's list, one level on, for one mismatch. Where the pattern
// leaves a path, a mismatch follows the path or a light child. Where a list is missing, the light
// children are tried one by one, so any budget is exact with any number of levels.
#pragma once

#include "io/limits.hpp"
#include "stages/errata/step_log.hpp"

namespace kerrata {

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

class TreeWalker : public StepLog {
 public:
  // Appends the matches, and returns the entries and paths it examined. With no levels in use, each
  // entry is in one match at most.
  std::uint64_t walk(const Tree& tree, const TreeQuery& query, std::vector<TreeMatch>& matches);

 private:
  // A path that is yet to be walked.
  struct Visit {
    Key key;  // the query's, with the letters of the paths it kept to
    const std::uint64_t* path;
    const std::uint64_t* entries;  // null for a list's root, until the list has been prefetched
    std::uint32_t step = kNoStep;
    std::uint8_t start = 0;
    std::uint8_t floor = 0;  // mismatches and wildcards above this depth are settled
    std::uint8_t mismatches = 0;
    std::uint8_t level = 0;

    TreeMatch match(Interval range) const { return {entries, range, step, mismatches}; }
  };

  // Entries that are yet to be compared by the letters that they hold.
  struct Leaf {
    TreeMatch match;
    std::uint64_t letters;
    std::uint64_t counted;  // marks of the letters that are compared
    std::uint64_t exact;    // marks of those that must match
    int budget;
  };

  // Which letters may follow at a depth: the pattern's alone, any for a mismatch, or any for free.
  enum class Turn { kOwn, kMismatch, kFree };

  void walk_path(Visit visit);
  void take_leavers(const Visit& visit, const Path& path, unsigned begin, unsigned end);
  void branch(const Visit& visit, const Path& path, unsigned node, Turn turn);
  void take_own_child(const Visit& visit, const Path& path, unsigned node);
  void take_all_children(const Visit& visit, const Path& path, unsigned node, Turn turn);
  void descend(Visit visit, const Path& path, const Child& child, bool mismatch);
  bool enter_list(Visit visit, const Path& path, const std::uint64_t* list, const Step& step);
  void search_compact(const Visit& visit, const Path& path, const std::uint64_t* list, Step step);
  void add_leaf(const Visit& visit, Interval range, unsigned depth, unsigned exact_letters = 0);
  void scan(const Leaf& leaf);
  void queue(const Visit& visit);
  unsigned first_mismatch_depth(const Visit& visit) const;
  unsigned next_wildcard(unsigned begin, unsigned end) const;

  const Tree* tree_ = nullptr;
  const TreeQuery* query_ = nullptr;
  unsigned bits_ = 0;
  std::vector<TreeMatch>* matches_ = nullptr;
  std::uint64_t examined_ = 0;
  std::vector<Visit> visits_;
  std::vector<Leaf> leaves_;
};

}  // namespace kerrata

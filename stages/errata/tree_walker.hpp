// Searches an errata tree for the suffixes that start within a few mismatches of a pattern.
//
// The walk follows the pattern down the heavy paths. Entries that leave a path while the pattern
// stays on it are looked up in the path's list, one level on, for one mismatch. Where the pattern
// leaves a path, a mismatch follows the path or a light child. Where a list is missing, the light
// children are tried one by one, so any budget is exact with any number of levels.
#pragma once

#include <vector>

#include "stages/errata/step_log.hpp"
#include "stages/errata/tree_query.hpp"

namespace kerrata {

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

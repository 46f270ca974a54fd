// The rule that picks a synchronizing set (Theorem 6.1), the same in the text and in a read.
//
// Each word of s bases has a pseudo-random id, shared with its reverse complement; periodic words
// have none. A fragment of s + w bases is synchronizing if its first or last word has its least id.
// The paper's τ-synchronizing set is the case s = w = τ.
//
// Consistency: the choice depends on the fragment alone, and is the same on both strands.
// Density: span() bases hold no synchronizing fragment exactly if they have a period of at most
// max_period().
#pragma once

#include <cstdint>

namespace kerrata {

struct SyncShape {
  static constexpr unsigned kLongestWord = 9;
  static constexpr unsigned kLongestFragment = 32;

  unsigned word;    // s
  unsigned window;  // w
  // Whether the ids are format 1's, which take a table. Those of the longest words always are.
  bool tabled = false;

  unsigned fragment() const { return word + window; }
  unsigned span() const { return fragment() + window - 1; }  // γ
  unsigned max_period() const { return word / 2; }
  // The share of random text's positions that are chosen.
  double density() const { return 2.0 / (window + 1); }
};

class SyncRule : public SyncShape {
 public:
  explicit SyncRule(SyncShape shape);

  // Sets bit i of `marks`, lowest first, if the fragment at begin + i of the packed bases is
  // synchronizing, for i below `count`. Writes whole words. The fragments lie inside the string.
  void mark(const std::uint64_t* words, std::uint64_t begin, std::uint64_t count,
            std::uint64_t* marks) const;
  // The first half of that; mark_least_at_ends() is the second. It writes as hash_word_ids() does.
  void find_ids(const std::uint64_t* words, std::uint64_t begin, unsigned count,
                std::uint16_t* ids) const;

 private:
  const std::uint16_t* table_ = nullptr;
};

}  // namespace kerrata

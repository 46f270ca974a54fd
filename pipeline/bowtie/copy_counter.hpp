// The seventh column of Bowtie's own format: how many other hits share a hit's strand and text.
// They are the other places where the reference has that text.
#pragma once

#include <string>
#include <unordered_map>

#include "stages/query/searcher.hpp"

namespace kerrata::bowtie {

// It has a searcher of its own, as hits may come from a search that is under way.
class CopyCounter {
 public:
  explicit CopyCounter(const StageSet& stages) : text_(stages["text"]), searcher_(stages) {}

  std::uint64_t other_copies(const Alignment& hit) {
    letters_.clear();
    text_.append_letters(hit.begin, hit.end, letters_);
    if (const auto known = counts_.find(letters_); known != counts_.end()) return known->second;
    task_.assign_read(letters_, Strands::kForward);
    task_.selector.reset({.count_only = true}, 0);
    searcher_.search(task_);
    const std::uint64_t others = task_.selector.verdict().chosen - 1;
    if (others >= kWorthRemembering) remember(others);
    return others;
  }

 private:
  // Else a read with n equal hits would take n searches of n hits each.
  static constexpr std::uint64_t kWorthRemembering = 16;
  static constexpr std::size_t kMostRememberedLetters = 1 << 20;

  void remember(std::uint64_t others) {
    if (counts_.size() * letters_.size() > kMostRememberedLetters) counts_.clear();
    counts_.emplace(letters_, others);
  }

  TextView text_;
  Searcher searcher_;
  Task task_;
  std::string letters_;
  std::unordered_map<std::string, std::uint64_t> counts_;
};

}  // namespace kerrata::bowtie

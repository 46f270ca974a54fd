// The last resort: tries patterns at every position, in one pass over the text for a whole batch.
//
// Each block of the text is unpacked once, to a byte a letter. Every pattern then counts its first
// letters' matches at a vector of positions at a time, and offers those with enough.
#pragma once

#include <span>
#include <vector>

#include "stages/query/letter_counts.hpp"
#include "stages/query/verifier.hpp"

namespace kerrata {

class TextScan {
 public:
  TextScan(const TextView& text, Verifier& verifier) : text_(text), verifier_(verifier) {}

  // The expected nanoseconds for one strand.
  static double cost(const TextView& text, const Pattern& pattern, int most);

  // Its candidates are verified before it returns.
  void search(std::span<Task* const> tasks);

 private:
  struct Strand {
    Task* task;
    bool reverse;
    std::uint32_t first;               // the offset of its first plain letter, if any
    std::vector<WantedLetter> wanted;  // at offsets from there
  };

  static Strand strand_of(Task& task, bool reverse);
  void draw(Task& task);
  // Tries the strands with their first plain letters at [begin, end), but for the gaps.
  void scan(std::span<const Strand> strands, std::uint64_t begin, std::uint64_t end);
  void unpack(std::uint64_t begin, std::uint64_t count);

  TextView text_;
  Verifier& verifier_;
  std::vector<std::uint8_t> letters_;
  std::vector<std::uint32_t> places_;
};

}  // namespace kerrata

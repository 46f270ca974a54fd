// Finds a mate in a stretch of the text, with no index.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "stages/query/pairs/pair_rule.hpp"
#include "stages/query/verifier.hpp"

namespace kerrata {

// A hit matches one of k + 1 pieces exactly, so it shares an 8-mer with the pattern at one of every
// few text positions. Only those are looked up.
class WindowScanner {
 public:
  static constexpr std::int64_t kWidest = 4096;

  explicit WindowScanner(const TextView& text) : text_(text) {}

  // Call it when a task that has been scanned for gets a new pattern.
  void forget() { pattern_ = nullptr; }
  // Has the verifier find the task's hits that start in the window, and with indels a few beside
  // it. The window has at most kWidest positions, all in the text.
  void scan(Task& task, Window window, Verifier& verifier);

 private:
  struct Gram {
    std::uint32_t offset;
    std::uint16_t letters;
    std::uint8_t next;  // in its bucket; 0 at the end
  };

  static std::size_t bucket_of(std::uint16_t letters) { return (letters ^ letters >> 4) & 0xFFF; }
  void scan_with_gaps(Task& task, Window window, Verifier& verifier);
  void for_each_diagonal(Window window, const auto& visit) const;
  void prepare(const Pattern& pattern, int most);

  TextView text_;
  const Pattern* pattern_ = nullptr;
  int most_ = 0;
  std::uint32_t stride_ = 0;  // 0 if the pieces are too short, and every position is tried
  std::uint32_t gram_count_ = 0;
  std::array<Gram, 256> grams_{};  // from 1
  std::array<std::uint8_t, 4096> buckets_{};
};

}  // namespace kerrata

// Which structures served the patterns, and how many index entries they examined.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace kerrata {

// A pattern counts under the last of these that its search used.
enum class Structure : std::uint8_t {
  kNone,  // too short, or too many unknown letters, to need a search
  kSuffixArray,
  kShort,
  kSuffixErrata,
  kAnchors,
  kErrata,
  kGrid,
  kPeriodic,
};

inline constexpr std::array<std::string_view, 8> kStructureNames = {
    "none", "suffix_array", "short", "suffix_errata", "anchors", "errata", "grid", "periodic"};

class SearchCounts {
 public:
  void add(Structure structure, std::uint64_t examined);
  void merge(const SearchCounts& other);

  std::uint64_t patterns() const;
  std::uint64_t served_by(Structure structure) const {
    return served_[static_cast<std::size_t>(structure)];
  }
  double mean_examined() const;
  // The count that `share` of the patterns do not exceed, rounded up by at most an eighth.
  std::uint64_t examined_quantile(double share) const;

 private:
  std::array<std::uint64_t, kStructureNames.size()> served_{};
  std::array<std::uint64_t, 512> histogram_{};
  std::uint64_t examined_ = 0;
};

}  // namespace kerrata

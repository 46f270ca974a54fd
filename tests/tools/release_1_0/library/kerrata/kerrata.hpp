// kerrata as a library: open an index that `kerrata index` built, and search it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

namespace kerrata {

struct Match {
  std::string_view contig;  // valid while its Finder lives
  std::uint64_t start;      // from 0, on the forward strand
  std::uint64_t end;        // one past the last letter
  int mismatches;
  bool reverse;  // the pattern's reverse complement matches; only in dna
};

// Use one for each thread: they share the mapped index. Failures throw std::runtime_error.
class __attribute__((visibility("default"))) Finder {
 public:
  explicit Finder(const std::filesystem::path& index);
  Finder(Finder&&) noexcept;
  Finder& operator=(Finder&&) noexcept;
  ~Finder();

  // Every match with at most `mismatches` (0 to 32), in the reference's order. The pattern is
  // written as for `kerrata search`. One of `mismatches` letters or fewer has no matches.
  std::vector<Match> find(std::string_view pattern, int mismatches = 0);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kerrata

// What is soft-clipped from a read before it is aligned: fixed ends, then an adapter.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/reads/record_reader.hpp"
#include "stages/query/task.hpp"

namespace kerrata {

struct Trimming {
  std::uint32_t five = 0;
  std::uint32_t three = 0;
  std::vector<std::string> adapters;  // of A, C, G, T, and N for any base
  bool find_adapter = false;          // among the common ones
  std::uint32_t min_length = 0;       // a read left shorter is not aligned
};

struct CommonAdapter {
  std::string_view name;
  std::string_view bases;
};

// The common adapter that the most reads hold, unless so few do that it may be chance.
std::optional<CommonAdapter> likeliest_adapter(std::span<const Read> reads);
// Whether a common adapter starts where it would after a small RNA.
bool has_early_adapter(std::string_view bases);

// One for each thread.
class Trimmer {
 public:
  explicit Trimmer(const Trimming& trimming);

  // Gives the task what is left of a read. Returns whether an adapter was clipped.
  bool assign(std::string_view bases, Strands strands, Task& task) const;

 private:
  const Trimming& trimming_;
  std::vector<Pattern> adapters_;
};

}  // namespace kerrata

// The counts of one `bowtie`, and the lines that callers read them from.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "pipeline/bowtie/options.hpp"

namespace kerrata::bowtie {

struct Summary {
  std::array<std::uint64_t, kFates> queries{};
  std::uint64_t single_hits = 0;  // that were written, as are the next
  std::uint64_t pairs = 0;

  std::uint64_t too_short = 0;  // queries with such a read
  std::uint64_t first_short = kNoLimit;
  std::string first_short_title;

  void note_too_short(const Query& query);
  void merge(const Summary& other);

  // Of the reads that were too short, if there were any.
  std::string warning() const;
  std::string text(const HitPolicy& policy) const;
};

}  // namespace kerrata::bowtie

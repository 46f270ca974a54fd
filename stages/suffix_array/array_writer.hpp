// Writes the suffix array and its directory, or one share of them.
//
// A share has `positions` as the whole array does. In place of the directory it has `ranks`: the
// values for the codes after its first suffix's and up to its last's, counted from its own start.
#pragma once

#include <cstdint>

#include "stages/suffix_array/suffix_array.hpp"
#include "stages/suffix_array/suffix_sort.hpp"

namespace kerrata {

class ArrayWriter {
 public:
  enum class Extent { kWhole, kShare };

  // `whole` describes the whole array in either case.
  ArrayWriter(BuildContext& context, const SuffixArrayFacts& whole, Extent extent);

  // Takes the suffixes in order, with their first words as keys.
  void append(Suffixes suffixes);
  void append_share(const StageReader& share);
  void finish();

  std::uint64_t entries() const { return entries_; }

 private:
  void fill_directory(std::uint64_t last_code) {
    for (; next_code_ <= last_code; ++next_code_) directory_.push(entries_);
  }

  StageWriter& output_;
  const SuffixArrayFacts whole_;
  const Extent extent_;
  const PrefixCodes codes_;
  PackedWriter positions_;
  PackedWriter directory_;
  std::uint64_t entries_ = 0;
  std::uint64_t first_code_ = 0;  // that has a value here
  std::uint64_t next_code_ = 0;
};

}  // namespace kerrata

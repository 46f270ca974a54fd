// --sort: takes the records in input order, and passes them on by coordinate once it has them all.
#pragma once

#include <memory>

#include "io/alignments/alignment_record.hpp"
#include "io/alignments/record_sorter.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {

class SortingSink : public ByteSink {
 public:
  struct Setup {
    std::uint64_t memory;
    std::filesystem::path scratch;
    int threads;
    bool added_prefixes;  // whether the records come from with_sort_prefixes()
  };

  SortingSink(std::unique_ptr<ByteSink> file, const Setup& setup, Progress& progress);

  void write(std::string_view records) override { sorter_.write(records); }
  // One thread at a time merges, and all compress.
  void finish() override;

 private:
  class Worker;

  bool pass_on_piece();

  std::unique_ptr<ByteSink> file_;
  const Setup setup_;
  Progress& progress_;
  RecordSorter sorter_;
  ByteBuffer piece_;
  std::uint64_t bytes_done_ = 0;
};

// Puts a SortPrefix before each record, for a format whose records do not start with one.
std::unique_ptr<RecordEncoder> with_sort_prefixes(std::unique_ptr<RecordEncoder> encoder);

}  // namespace kerrata

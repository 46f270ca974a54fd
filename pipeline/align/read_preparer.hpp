// Makes a read fit for its records.
#pragma once

#include <string>

#include "io/alignments/sam_tags.hpp"
#include "pipeline/align/run.hpp"

namespace kerrata {

class ReadPreparer {
 public:
  explicit ReadPreparer(AlignRun& run);

  // The fields are good until the next call.
  void prepare(const Read& read);
  const ReadFields& fields() const { return fields_; }

 private:
  std::string_view repaired(std::string_view name);
  void start_tags();
  void keep_tags(const Read& read);

  AlignRun& run_;
  ReadFields fields_;
  std::string name_;
  TagList tags_;
  std::string read_group_tag_;
};

// Breaks ties between a read's hits.
std::uint64_t seed_of(const Read& read);

}  // namespace kerrata

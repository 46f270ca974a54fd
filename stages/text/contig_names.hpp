// Writes the names of the contigs, and finds two that are equal in bounded memory.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "io/store/external_sorter.hpp"
#include "io/store/stage_files.hpp"

namespace kerrata {

class ContigNames {
 public:
  ContigNames(StageWriter& output, const std::filesystem::path& scratch);

  // `origin` says where the name was read, for messages.
  void add(std::string_view name, std::string_view origin);
  // Throws Error if a name was added twice.
  void finish();

 private:
  void note(std::string_view text);
  std::string read_note(std::uint64_t& offset);

  OutputFile& names_;
  OutputFile& starts_;
  ScratchFile notes_;         // each name and its origin
  ExternalSorter<3> hashes_;  // of each name, then the offset of its notes
};

}  // namespace kerrata

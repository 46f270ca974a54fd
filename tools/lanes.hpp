// The part of `kerrata align`'s command line that names the reads: files, read groups and shares.
#pragma once

#include <string>
#include <vector>

#include "pipeline/align/options.hpp"
#include "tools/command.hpp"

namespace kerrata {

class LaneSyntax {
 public:
  // Call after the operands that come before READS.
  void declare(Syntax& syntax);
  // Sets the lanes and the share. Throws UsageError.
  void apply_to(AlignOptions& options) const;

 private:
  std::vector<Lane> lanes() const;
  void add_read_groups(std::vector<Lane>& lanes) const;

  struct FirstFile {
    std::string path;
    bool has_mates;
  };

  Lane operands_;
  std::vector<FirstFile> first_files_;  // of -1 and -U, in the order given
  std::vector<std::string> second_files_;
  std::vector<std::string> read_groups_;
  Share share_;
};

}  // namespace kerrata
